#include "app/pairs/generator.hpp"

#include <fmt/format.h>

#include "io/bytes/output_file.hpp"

namespace allotter::app {
namespace {

OptionTable range_options() {
  return {option::whole("low", "N", "The least value").usually(1).within(0, 1e9),
          option::whole("high", "N", "The greatest value").usually(1000).within(0, 1e9)};
}

/// Whole numbers, drawn uniformly.
std::string random_matrix(const Request& request, Index agents, Index tasks, Random random) {
  const Index low = request.count("low");
  const Index high = request.count("high");
  if (low > high) throw InputError("`low` must be at most `high`");
  require_writable(static_cast<double>(agents) * tasks);
  std::string text = "agent";
  const auto out = std::back_inserter(text);
  for (Index task = 1; task <= tasks; ++task) fmt::format_to(out, ",T{}", task);
  for (Index agent = 1; agent <= agents; ++agent) {
    fmt::format_to(out, "\nA{}", agent);
    for (Index task = 0; task < tasks; ++task) fmt::format_to(out, ",{}", low + random.below(high - low + 1));
  }
  return text + '\n';
}

std::string generate_match(const Request& request, Random random) {
  const Index tasks = request.count("tasks", request.count("agents", 10));
  return random_matrix(request, request.count("agents", tasks), tasks, random);
}

std::string generate_teams(const Request& request, Random random) {
  const Index tasks = request.count("tasks");
  const Index agents = tasks * request.count("groups");
  std::string values = random_matrix(request, agents, tasks, random);
  if (!request.has("groups_file")) return values;
  std::string text = "agent,group\n";
  for (Index agent = 0; agent < agents; ++agent)
    text += fmt::format("A{},G{}\n", agent + 1, agent / tasks + 1);
  OutputFile(*request.text("groups_file")).replace(text);
  return values;
}

}  // namespace

Command match_generator() {
  using namespace option;
  const OptionTable own{whole("agents", "N", "Agents (default: as many as tasks, or 10)").within(1, 1e6),
                        whole("tasks", "N", "Tasks (default: as many as agents)").within(1, 1e6)};
  return generating({"generate match", "Random whole costs, as CSV",
                     "allotter generate match --agents 100 -o costs.csv", own + range_options()},
                    generate_match);
}

Command teams_generator() {
  using namespace option;
  const OptionTable own{whole("tasks", "N", "Tasks, and agents in each group").usually(10).within(1, 1e5),
                        whole("groups", "N", "Groups, or the size of a team").usually(3).within(1, 1e4),
                        text("groups_file", "FILE", "Also write the table agent,group here")};
  return generating({"generate teams", "Random whole values for groups of agents, as CSV",
                     "allotter generate teams --tasks 10 --groups 3 -o values.csv --groups-file groups.csv",
                     own + range_options()},
                    generate_teams);
}

}  // namespace allotter::app
