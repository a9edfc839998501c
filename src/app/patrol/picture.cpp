#include <algorithm>
#include <cmath>
#include <numbers>

#include "app/patrol/document.hpp"

namespace allotter::app {
namespace {

/// On a flat map, with the first site at the origin. Sites with no coordinates stand on a circle.
Point map_point(const PatrolInput& input, std::size_t site) {
  if (input.points.empty()) {
    const double angle =
        2 * std::numbers::pi * static_cast<double>(site) / static_cast<double>(input.problem.sites.size());
    return {std::sin(angle), std::cos(angle)};
  }
  const Point origin = input.points[0];
  const double east = input.points[site].x - origin.x;
  return {
      input.is_geographic ? std::remainder(east, 360) * std::cos(origin.y * std::numbers::pi / 180) : east,
      input.points[site].y - origin.y};
}

/// The last time up to which there are few enough visits to draw.
Index last_time_drawn(const patrol::Plan& plan, Index horizon) {
  constexpr std::size_t kMostVisits = 100'000;
  if (plan.size() <= kMostVisits) return horizon;
  std::vector<Index> times(plan.size());
  std::ranges::transform(plan, times.begin(), &patrol::Visit::time);
  std::ranges::nth_element(times, times.begin() + kMostVisits);
  return std::min(times[kMostVisits], horizon);
}

}  // namespace

void draw_patrol(ValueWriter& json, const PatrolInput& input, const patrol::Plan& plan) {
  const patrol::Problem& problem = input.problem;
  const Index end = last_time_drawn(plan, problem.horizon);
  json.key("horizon").value(problem.horizon);
  json.key("end").value(end);
  json.key("has_points").value(!input.points.empty());
  if (input.clock.step)
    json.key("clock").tuple(input.clock.begin.seconds, *input.clock.step, input.clock.begin.has_date);
  json.key("sites").array([&] {
    for (std::size_t at = 0; at < problem.sites.size(); ++at) {
      const patrol::Site& site = problem.sites[at];
      const auto [x, y] = map_point(input, at);
      json.tuple(label(site.name), brief(x), brief(y), brief(site.rate), brief(site.weight),
                 brief(site.unwatched));
    }
  });
  Index index = 0;
  json.key("agents").objects(problem.agents, [&](const patrol::Agent& agent) {
    json.key("name").value(label(agent.name));
    json.key("stops").array([&] {
      json.tuple(agent.free_at, agent.start);
      for (const patrol::Visit& visit : std::ranges::equal_range(plan, index, {}, &patrol::Visit::agent)) {
        if (visit.time <= end) json.tuple(visit.time, visit.site);
      }
    });
    ++index;
  });
}

}  // namespace allotter::app
