#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <set>

#include "app/patrol/document.hpp"

namespace allotter::app {
namespace {

/// Enough for the streets of a large town, at a few megabytes.
constexpr std::size_t kMostStreetPoints = 200'000;
constexpr std::size_t kMostWays = 3000;

/// On a flat map, with the first site at the origin.
Point map_point(const PatrolInput& input, const Point& point) {
  const FlatMap map(input.points[0], input.is_geographic);
  return {map.flat(point).x - map.flat(input.points[0]).x, map.flat(point).y - map.flat(input.points[0]).y};
}

/// Sites with no coordinates stand on a circle.
Point site_point(const PatrolInput& input, std::size_t site) {
  if (!input.points.empty()) return map_point(input, input.points[site]);
  const double angle =
      2 * std::numbers::pi * static_cast<double>(site) / static_cast<double>(input.problem.sites.size());
  return {std::sin(angle), std::cos(angle)};
}

void write_line(ValueWriter& json, const PatrolInput& input, const std::vector<Point>& line) {
  json.array([&] {
    for (const Point& point : line)
      json.tuple(chart_rounded(map_point(input, point).x), chart_rounded(map_point(input, point).y));
  });
}

/// The streets, those near the sites first, and the way that each move of the plan takes.
void write_streets(ValueWriter& json, const PatrolInput& input, const patrol::Plan& plan) {
  std::vector<SegmentTree::Segment> sites(input.points.size());
  std::ranges::transform(input.points, sites.begin(),
                         [](const Point& point) { return SegmentTree::Segment{point, point, 0}; });
  const SegmentTree tree(std::move(sites));
  std::multimap<double, const Street*> blocks;
  for (const Street& block : input.streets->blocks())
    blocks.emplace(tree.nearest(block.points[0]).distance, &block);
  json.key("streets").array([&] {
    std::size_t points = 0;
    for (const auto& [distance, block] : blocks) {
      points += block->points.size();
      if (points <= kMostStreetPoints) write_line(json, input, block->points);
    }
  });
  std::set<std::pair<Index, Index>> moves;
  for (std::size_t at = 0; at < plan.size() && moves.size() < kMostWays; ++at) {
    const bool is_first = at == 0 || plan[at - 1].agent != plan[at].agent;
    moves.emplace(is_first ? input.problem.agents[plan[at].agent].start : plan[at - 1].site, plan[at].site);
  }
  json.key("ways").object([&] {
    for (const auto& [from, to] : moves)
      write_line(json.key(fmt::format("{},{}", from, to)), input, input.way(from, to));
  });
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
  json.key("metres_a_unit").value(input.is_geographic ? 1000 : input.is_in_metres ? 1 : 0);
  if (input.streets) write_streets(json, input, plan);
  if (input.clock.step)
    json.key("clock").tuple(input.clock.begin.seconds, *input.clock.step, input.clock.begin.has_date);
  json.key("sites").array([&] {
    for (std::size_t at = 0; at < problem.sites.size(); ++at) {
      const patrol::Site& site = problem.sites[at];
      const auto [x, y] = site_point(input, at);
      json.tuple(label(site.name), chart_rounded(x), chart_rounded(y), chart_rounded(site.rate),
                 chart_rounded(site.weight), chart_rounded(site.unwatched));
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
