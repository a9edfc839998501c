#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>
#include <ranges>

#include "app/generating.hpp"
#include "app/schedule/rte.hpp"
#include "schedule/model/generate.hpp"

namespace allotter::app {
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
      fmt::format("`like` takes {}, not {}", fmt::join(std::views::keys(shapes), ", "), quote(name)));
}

std::string generate_schedule(const Request& request, Random random) {
  const auto like = request.text("like");
  schedule::Shape shape = like ? shape_like(*like) : schedule::Shape{50, 26, 40, 3, 0};
  shape.jobs = request.count("jobs", shape.jobs);
  shape.periods = request.count("periods", shape.periods);
  shape.scenarios = request.count("scenarios", shape.scenarios);
  shape.resources = request.count("resources", shape.resources);
  shape.exclusions = request.count("exclusions", like ? shape.exclusions : shape.jobs / 2);
  shape.correlation = request.real("correlation").value_or(shape.correlation);
  const double duration = shape.duration.value_or(1 + shape.periods / 16.0);
  require_writable(1.0 * shape.jobs * shape.periods * duration * (shape.scenarios + 3));
  return to_rte(schedule::generate(shape, random));
}

}  // namespace

Command schedule_generator() {
  using namespace option;
  const OptionTable own{
      whole("jobs", "N", "Jobs (default: 50)").within(1, 1e5),
      whole("periods", "T", "Periods (default: 26)").within(1, 1e4),
      whole("scenarios", "S", "Scenarios in each period (default: 40)").within(1, 1e5),
      whole("resources", "R", "Crews (default: 3)").within(0, 1000),
      whole("exclusions", "E", "Pairs of jobs that must not meet (default: half the jobs)").within(0, 1e5),
      real("correlation", "R", "How closely the jobs' risks move together, from 0 to 1 (default: 0.64)")
          .within(0, 1),
      text("like", "NAME",
           "Take the defaults from the challenge's B_01, B_10, C_03, C_11 or C_15, with a correlation of "
           "0.99")};
  return generating(
      {"generate schedule", "A synthetic maintenance problem that has a valid plan, as RTE's JSON",
       "allotter generate schedule --jobs 50 --periods 26 --scenarios 40 -o grid.json", own},
      generate_schedule);
}

}  // namespace allotter::app
