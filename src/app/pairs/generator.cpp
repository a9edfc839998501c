#include <fmt/format.h>

#include "allotter/error.hpp"
#include "app/generating.hpp"
#include "io/bytes/output_file.hpp"

namespace allotter::cli {
namespace {

/// A matrix of whole numbers, drawn uniformly.
class GenerateMatrix : public GeneratingCommand {
 protected:
  std::vector<Flag> with_range(std::vector<Flag> own) {
    own.push_back({"--low", "N", "The least value (default: 1)", &low_});
    own.push_back({"--high", "N", "The greatest value (default: 1000)", &high_});
    return own;
  }

  [[nodiscard]] std::string matrix(Index agents, Index tasks, Random random) const {
    const Index low = count_of("--low", low_, 1, 0, 1'000'000'000);
    const Index high = count_of("--high", high_, 1000, 0, 1'000'000'000);
    if (low > high) throw InputError("--low must be at most --high");
    require_writable(static_cast<double>(agents) * tasks);
    std::string text = "agent";
    const auto out = std::back_inserter(text);
    for (Index task = 1; task <= tasks; ++task) fmt::format_to(out, ",T{}", task);
    for (Index agent = 1; agent <= agents; ++agent) {
      fmt::format_to(out, "\nA{}", agent);
      for (Index task = 0; task < tasks; ++task)
        fmt::format_to(out, ",{}", low + random.below(high - low + 1));
    }
    return text + '\n';
  }

  std::optional<std::uint64_t> tasks_;

 private:
  std::optional<std::uint64_t> low_;
  std::optional<std::uint64_t> high_;
};

class GenerateMatch final : public GenerateMatrix {
 public:
  [[nodiscard]] Description describe() const override {
    return {"generate match", "Random whole costs, as CSV",
            "allotter generate match --agents 100 -o costs.csv"};
  }

 private:
  std::vector<Flag> own_flags() override {
    return with_range({{"--agents", "N", "Agents (default: as many as tasks, or 10)", &agents_},
                       {"--tasks", "N", "Tasks (default: as many as agents)", &tasks_}});
  }

  std::string generate(Random random) override {
    const Index tasks =
        count_of("--tasks", tasks_, count_of("--agents", agents_, 10, 1, 1'000'000), 1, 1'000'000);
    return matrix(count_of("--agents", agents_, tasks, 1, 1'000'000), tasks, random);
  }

  std::optional<std::uint64_t> agents_;
};

class GenerateTeams final : public GenerateMatrix {
 public:
  [[nodiscard]] Description describe() const override {
    return {"generate teams", "Random whole values for groups of agents, as CSV",
            "allotter generate teams --tasks 10 --groups 3 -o values.csv --groups-file groups.csv"};
  }

 private:
  std::vector<Flag> own_flags() override {
    return with_range({{"--tasks", "N", "Tasks, and agents in each group (default: 10)", &tasks_},
                       {"--groups", "N", "Groups, or the size of a team (default: 3)", &groups_},
                       {"--groups-file", "FILE", "Also write the table agent,group here", &groups_file_}});
  }

  std::string generate(Random random) override {
    const Index tasks = count_of("--tasks", tasks_, 10, 1, 100'000);
    const Index groups = count_of("--groups", groups_, 3, 1, 10'000);
    std::string values = matrix(tasks * groups, tasks, random);
    if (!groups_file_) return values;
    std::string text = "agent,group\n";
    for (Index agent = 0; agent < tasks * groups; ++agent)
      text += fmt::format("A{},G{}\n", agent + 1, agent / tasks + 1);
    io::OutputFile(*groups_file_).replace(text);
    return values;
  }

  std::optional<std::uint64_t> groups_;
  std::optional<std::string> groups_file_;
};

}  // namespace

std::unique_ptr<Command> generate_match_command() { return std::make_unique<GenerateMatch>(); }
std::unique_ptr<Command> generate_teams_command() { return std::make_unique<GenerateTeams>(); }

}  // namespace allotter::cli
