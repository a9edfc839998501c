#include "generating_command.hpp"
#include "io/rte.hpp"
#include "schedule/generate.hpp"

namespace allotter::cli {
namespace {

class GenerateSchedule final : public GeneratingCommand {
 public:
  [[nodiscard]] Description describe() const override {
    return {"generate schedule", "A synthetic maintenance problem that has a valid plan, as RTE's JSON",
            "allotter generate schedule --jobs 50 --periods 26 --scenarios 40 -o grid.json"};
  }

 private:
  std::vector<Flag> own_flags() override {
    return {{"--jobs", "N", "Jobs (default: 50)", &jobs_},
            {"--periods", "T", "Periods (default: 26)", &periods_},
            {"--scenarios", "S", "Scenarios in each period (default: 40)", &scenarios_},
            {"--resources", "R", "Crews (default: 3)", &resources_},
            {"--exclusions", "E", "Pairs of jobs that must not meet (default: half the jobs)", &exclusions_}};
  }

  std::string generate(Random random) override {
    const Index jobs = count_of("--jobs", jobs_, 50, 1, 100'000);
    const schedule::Shape shape{jobs, count_of("--periods", periods_, 26, 1, 10'000),
                                count_of("--scenarios", scenarios_, 40, 1, 100'000),
                                count_of("--resources", resources_, 3, 0, 1000),
                                count_of("--exclusions", exclusions_, jobs / 2, 0, 100'000)};
    require_writable(1.0 * jobs * shape.periods * (1 + shape.periods / 16.0) * (shape.scenarios + 3));
    return io::to_rte(schedule::generate(shape, random));
  }

  std::optional<std::uint64_t> jobs_;
  std::optional<std::uint64_t> periods_;
  std::optional<std::uint64_t> scenarios_;
  std::optional<std::uint64_t> resources_;
  std::optional<std::uint64_t> exclusions_;
};

}  // namespace

std::unique_ptr<Command> generate_schedule_command() { return std::make_unique<GenerateSchedule>(); }

}  // namespace allotter::cli
