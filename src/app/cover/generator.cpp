#include <fmt/format.h>

#include "allotter/error.hpp"
#include "app/generating.hpp"

namespace allotter::cli {
namespace {

class GenerateCover final : public GeneratingCommand {
 public:
  [[nodiscard]] Description describe() const override {
    return {"generate cover", "Random chances of success, drawn as the papers draw them, as CSV",
            "allotter generate cover --agents 30 --tasks 7 -o chances.csv"};
  }

 private:
  std::vector<Flag> own_flags() override {
    return {{"--agents", "N", "Agents (default: 30)", &agents_},
            {"--tasks", "N", "Tasks (default: 7)", &tasks_},
            {"--low", "P", "The least chance (default: 0.2)", &low_},
            {"--high", "P", "The greatest chance (default: 0.8)", &high_},
            {"--ranges", "", "Give every pair the range from low to high, and draw nothing", &ranges_},
            {"--scenarios", "N", "Draw a list of this many scenarios", &scenarios_}};
  }

  std::string generate(Random random) override {
    const Index agents = count_of("--agents", agents_, 30, 1, 1'000'000);
    const Index tasks = count_of("--tasks", tasks_, 7, 1, 1'000'000);
    const Index scenarios = count_of("--scenarios", scenarios_, 1, 1, 1'000'000);
    const double low = low_.value_or(0.2);
    const double high = high_.value_or(0.8);
    if (low > high || high > 1) throw InputError("--low must be at most --high, and --high at most 1");
    if (ranges_ && scenarios_) throw InputError("--ranges and --scenarios cannot be used together");
    const bool is_list = ranges_ || scenarios_;
    require_writable((is_list ? 4.0 : 1.0) * agents * tasks * scenarios);

    std::string text = ranges_   ? "agent,task,low,high"
                       : is_list ? "agent,task,scenario,probability"
                                 : "agent";
    const auto out = std::back_inserter(text);
    for (Index task = 1; task <= tasks && !is_list; ++task) fmt::format_to(out, ",T{}", task);
    for (Index agent = 1; agent <= agents; ++agent) {
      if (!is_list) fmt::format_to(out, "\nA{}", agent);
      for (Index task = 1; task <= tasks; ++task) {
        if (ranges_) fmt::format_to(out, "\nA{},T{},{},{}", agent, task, low, high);
        for (Index scenario = 1; scenario <= scenarios && !ranges_; ++scenario) {
          if (is_list) fmt::format_to(out, "\nA{},T{},{}", agent, task, scenario);
          fmt::format_to(out, ",{}", std::round(1e8 * random.uniform(low, high)) / 1e8);
        }
      }
    }
    return text + '\n';
  }

  std::optional<std::uint64_t> agents_;
  std::optional<std::uint64_t> tasks_;
  std::optional<std::uint64_t> scenarios_;
  std::optional<double> low_;
  std::optional<double> high_;
  bool ranges_ = false;
};

}  // namespace

std::unique_ptr<Command> generate_cover_command() { return std::make_unique<GenerateCover>(); }

}  // namespace allotter::cli
