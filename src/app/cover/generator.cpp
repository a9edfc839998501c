#include <fmt/format.h>

#include "app/generating.hpp"

namespace allotter::app {
namespace {

std::string generate_cover(const Request& request, Random random) {
  const Index agents = request.count("agents");
  const Index tasks = request.count("tasks");
  const Index scenarios = request.count("scenarios", 1);
  const double low = *request.real("low");
  const double high = *request.real("high");
  const bool as_ranges = request.has("ranges");
  if (low > high || high > 1) throw InputError("`low` must be at most `high`, and `high` at most 1");
  if (as_ranges && request.has("scenarios"))
    throw InputError("`ranges` and `scenarios` cannot be used together");
  const bool is_list = as_ranges || request.has("scenarios");
  require_writable((is_list ? 4.0 : 1.0) * agents * tasks * scenarios);

  std::string text = as_ranges ? "agent,task,low,high"
                     : is_list ? "agent,task,scenario,probability"
                               : "agent";
  const auto out = std::back_inserter(text);
  for (Index task = 1; task <= tasks && !is_list; ++task) fmt::format_to(out, ",T{}", task);
  for (Index agent = 1; agent <= agents; ++agent) {
    if (!is_list) fmt::format_to(out, "\nA{}", agent);
    for (Index task = 1; task <= tasks; ++task) {
      if (as_ranges) fmt::format_to(out, "\nA{},T{},{},{}", agent, task, low, high);
      for (Index scenario = 1; scenario <= scenarios && !as_ranges; ++scenario) {
        if (is_list) fmt::format_to(out, "\nA{},T{},{}", agent, task, scenario);
        fmt::format_to(out, ",{}", std::round(1e8 * random.uniform(low, high)) / 1e8);
      }
    }
  }
  return text + '\n';
}

}  // namespace

Command cover_generator() {
  using namespace option;
  const OptionTable own{whole("agents", "N", "Agents").usually(30).within(1, 1e6),
                        whole("tasks", "N", "Tasks").usually(7).within(1, 1e6),
                        real("low", "P", "The least chance").usually(0.2),
                        real("high", "P", "The greatest chance").usually(0.8),
                        toggle("ranges", "Give every pair the range from low to high, and draw nothing"),
                        whole("scenarios", "N", "Draw a list of this many scenarios").within(1, 1e6)};
  return generating({"generate cover", "Random chances of success, drawn as the papers draw them, as CSV",
                     "allotter generate cover --agents 30 --tasks 7 -o chances.csv", own},
                    generate_cover);
}

}  // namespace allotter::app
