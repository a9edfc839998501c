#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>
#include <ranges>

#include "allotter/error.hpp"
#include "core/text.hpp"
#include "app/generating.hpp"
#include "app/schedule/rte.hpp"
#include "schedule/generate.hpp"

namespace allotter::cli {
namespace {

/// The sizes of some of the challenge's instances, with the strong correlation that real risks have.
schedule::Shape shape_like(const std::string& name) {
  constexpr double kCorrelation = 0.99;
  const std::map<std::string, schedule::Shape> shapes{
      {"B_01", {100, 53, 191, 9, 26, 0.9, 3.9, kCorrelation}},
      {"B_10", {398, 25, 192, 9, 344, 0.8, 1.8, kCorrelation}},
      {"C_03", {706, 53, 63, 9, 1223, 0.85, 4, kCorrelation}},
      {"C_11", {89, 102, 191, 9, 35, 0.9, 8.1, kCorrelation}},
      {"C_15", {528, 300, 51, 9, 624, 0.95, 25, kCorrelation}}};
  const auto shape = shapes.find(name);
  if (shape != shapes.end()) return shape->second;
  throw InputError(
      fmt::format("--like takes {}, not {}", fmt::join(std::views::keys(shapes), ", "), quote(name)));
}

class GenerateSchedule final : public GeneratingCommand {
 public:
  [[nodiscard]] Description describe() const override {
    return {"generate schedule", "A synthetic maintenance problem that has a valid plan, as RTE's JSON",
            "allotter generate schedule --jobs 50 --periods 26 --scenarios 40 -o grid.json"};
  }

 private:
  std::vector<Flag> own_flags() override {
    return {
        {"--jobs", "N", "Jobs (default: 50)", &jobs_},
        {"--periods", "T", "Periods (default: 26)", &periods_},
        {"--scenarios", "S", "Scenarios in each period (default: 40)", &scenarios_},
        {"--resources", "R", "Crews (default: 3)", &resources_},
        {"--exclusions", "E", "Pairs of jobs that must not meet (default: half the jobs)", &exclusions_},
        {"--correlation", "R", "How closely the jobs' risks move together, from 0 to 1 (default: 0.64)",
         &correlation_},
        {"--like", "NAME",
         "Take the defaults from the challenge's B_01, B_10, C_03, C_11 or C_15, with a correlation of 0.99",
         &like_}};
  }

  std::string generate(Random random) override {
    schedule::Shape shape = like_ ? shape_like(*like_) : schedule::Shape{50, 26, 40, 3, 0};
    shape.jobs = count_of("--jobs", jobs_, shape.jobs, 1, 100'000);
    shape.periods = count_of("--periods", periods_, shape.periods, 1, 10'000);
    shape.scenarios = count_of("--scenarios", scenarios_, shape.scenarios, 1, 100'000);
    shape.resources = count_of("--resources", resources_, shape.resources, 0, 1000);
    shape.exclusions =
        count_of("--exclusions", exclusions_, like_ ? shape.exclusions : shape.jobs / 2, 0, 100'000);
    shape.correlation = correlation_.value_or(shape.correlation);
    if (!(shape.correlation >= 0 && shape.correlation <= 1))
      throw InputError("--correlation must be from 0 to 1");
    const double duration = shape.duration.value_or(1 + shape.periods / 16.0);
    require_writable(1.0 * shape.jobs * shape.periods * duration * (shape.scenarios + 3));
    return io::to_rte(schedule::generate(shape, random));
  }

  std::optional<std::uint64_t> jobs_;
  std::optional<std::uint64_t> periods_;
  std::optional<std::uint64_t> scenarios_;
  std::optional<std::uint64_t> resources_;
  std::optional<std::uint64_t> exclusions_;
  std::optional<double> correlation_;
  std::optional<std::string> like_;
};

}  // namespace

std::unique_ptr<Command> generate_schedule_command() { return std::make_unique<GenerateSchedule>(); }

}  // namespace allotter::cli
