#include "app/patrol/document.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <set>

#include "allotter/error.hpp"
#include "patrol/model/evaluate.hpp"
#include "report/assets.hpp"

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
  const SegmentTree tree(
      mapped(input.points, [](const Point& point) { return SegmentTree::Segment{point, point, 0}; }));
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
  return std::min(nth_value(mapped(plan, &patrol::Visit::time), kMostVisits), horizon);
}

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

/// The agent's start, and then the site of each visit. The plan must be sorted.
std::vector<Index> route_of(const patrol::Problem& problem, const patrol::Plan& plan, Index agent) {
  std::vector<Index> sites{problem.agents[agent].start};
  for (const patrol::Visit& visit : std::ranges::equal_range(plan, agent, {}, &patrol::Visit::agent))
    sites.push_back(visit.site);
  return sites;
}

void write_watch(ValueWriter& json, const patrol::Site& site, const patrol::Watch& watch) {
  json.key("site").value(site.name);
  json.key("rate").value(site.rate);
  json.key("visits").value(watch.visits);
  json.key("longest_unwatched").value(watch.longest_unwatched);
  json.key("utility").value(watch.utility);
}

void write_patrol_details(ValueWriter& json, const PatrolInput& input, const patrol::Plan& plan) {
  const patrol::Problem& problem = input.problem;
  json.key("horizon").value(problem.horizon);
  if (input.clock.step) json.key("step_seconds").value(input.clock.step);
  json.key("routes").objects(indices_below(problem.agents.size()), [&](Index agent) {
    json.key("agent").value(problem.agents[agent].name);
    json.key("sites").array([&] {
      for (const Index site : route_of(problem, plan, agent)) json.value(problem.sites[site].name);
    });
  });
  const std::vector<patrol::Watch> watches = patrol::watches_of(problem, plan);
  json.key("sites").objects(indices_below(watches.size()), [&](Index site) {
    write_watch(json, problem.sites[site], watches[site]);
    if (input.points.empty()) return;
    json.key(input.is_geographic ? "lon" : "x").value(input.points[site].x);
    json.key(input.is_geographic ? "lat" : "y").value(input.points[site].y);
  });
  if (input.baselines) {
    json.key("baselines").object([&] {
      json.key("greedy").value(input.baselines->greedy);
      json.key("greedy_rate").value(input.baselines->greedy_rate);
      json.key("round").value(input.baselines->round);
    });
  }
  json.key("warnings").values(input.warnings);
}

std::vector<std::string> patrol_remarks(const PatrolInput& input, const patrol::Plan& plan) {
  const patrol::Problem& problem = input.problem;
  const std::vector<patrol::Watch> watches = patrol::watches_of(problem, plan);
  std::size_t wanted = 0;
  std::size_t visited = 0;
  std::optional<std::size_t> worst;
  for (std::size_t site = 0; site < watches.size(); ++site) {
    if (problem.sites[site].rate == 0 || problem.sites[site].weight == 0) continue;
    ++wanted;
    if (watches[site].visits == 0) continue;
    ++visited;
    if (!worst || watches[site].longest_unwatched > watches[*worst].longest_unwatched) worst = site;
  }
  if (!worst) return {};
  const double spell = watches[*worst].longest_unwatched;
  const bool has_weights =
      std::ranges::any_of(problem.sites, [](const patrol::Site& site) { return site.weight != 1; });
  std::vector<std::string> remarks{
      fmt::format("The utility is the expected number of visits that find a new event{}.",
                  has_weights ? ", each times its site's weight" : "")};
  if (const auto& simple = input.baselines) {
    remarks.push_back(
        fmt::format("The greedy rule gets {:.4g}, or {:.4g} if it counts travel time. A plain round of all "
                    "the sites gets {:.4g}.",
                    simple->greedy, simple->greedy_rate, simple->round));
  }
  remarks.push_back(
      fmt::format("Sites with events that are visited: {} of {}. Of those, {} goes longest unwatched: {}.",
                  visited, wanted, printable(problem.sites[*worst].name),
                  input.clock.step ? fmt::format("{:.4g} min", spell * *input.clock.step / 60)
                                   : fmt::format("{:g} step{}", spell, spell == 1 ? "" : "s")));
  return remarks;
}

/// A line for each route and a point for each site. It also holds the plan, so that it reads back.
void write_geojson(ValueWriter& json, const PatrolInput& input, const Document& document,
                   const patrol::Plan& plan) {
  const patrol::Problem& problem = input.problem;
  if (input.points.empty()) throw InputError("GeoJSON needs the places of the sites");
  const std::vector<patrol::Watch> watches = patrol::watches_of(problem, plan);
  const auto position = [&](const Point& point) { json.tuple(point.x, point.y); };
  std::map<std::pair<Index, Index>, std::vector<Point>> ways;
  const auto feature = [&](const char* type, auto coordinates, auto properties) {
    json.object([&] {
      json.key("type").value("Feature");
      json.key("geometry").object([&] {
        json.key("type").value(type);
        json.key("coordinates");
        coordinates();
      });
      json.key("properties").object(properties);
    });
  };
  json.key("type").value("FeatureCollection");
  json.key("features").array([&] {
    for (const Index agent : indices_below(problem.agents.size())) {
      const std::vector<Index> route = route_of(problem, plan, agent);
      std::vector<Point> line{input.points[route[0]]};
      for (std::size_t at = 1; at < route.size(); ++at) {
        const auto [way, is_new] = ways.try_emplace({route[at - 1], route[at]});
        if (is_new) way->second = input.way(route[at - 1], route[at]);
        line.insert(line.end(), way->second.begin() + 1, way->second.end());
      }
      // A line needs two positions.
      if (line.size() == 1) line.push_back(line[0]);
      feature(
          "LineString", [&] { json.array([&] { std::ranges::for_each(line, position); }); },
          [&] { json.key("agent").value(problem.agents[agent].name); });
    }
    for (const Index site : indices_below(watches.size())) {
      feature(
          "Point", [&] { position(input.points[site]); },
          [&] { write_watch(json, problem.sites[site], watches[site]); });
    }
  });
  json.key("format").value(1);
  json.key("problem").value(document.problem);
  write_plan(json.key("plan"), document);
}

}  // namespace

Document patrol_document(const PatrolInput& input, const patrol::Result& result) {
  Document document;
  document.summary = result.summary;
  document.objective_title = "Utility";
  document.columns = {"agent", "site", "time"};
  if (input.clock.step) document.columns.emplace_back("clock");
  document.rows = result.plan.size();
  document.row = [&](std::size_t row) {
    const auto [agent, time, site] = result.plan[row];
    std::vector<Field> fields{input.problem.agents[agent].name, input.problem.sites[site].name, Number(time)};
    if (input.clock.step) fields.emplace_back(input.clock.shown(time));
    return fields;
  };
  document.details = [&](ValueWriter& json) { write_patrol_details(json, input, result.plan); };
  document.remarks = patrol_remarks(input, result.plan);
  document.own_format = [&](const Document& stamped) {
    return json_object([&](ValueWriter& json) { write_geojson(json, input, stamped, result.plan); });
  };
  document.picture = [&](ValueWriter& json) { draw_patrol(json, input, result.plan); };
  document.script = report::assets::kPatrol;
  return document;
}

}  // namespace allotter::app
