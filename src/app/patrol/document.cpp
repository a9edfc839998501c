#include "app/patrol/document.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <ranges>

#include "allotter/error.hpp"
#include "patrol/model/evaluate.hpp"
#include "report/assets.hpp"

namespace allotter::app {
namespace {

/// The agent's start, and then the site of each visit. The plan must be sorted.
std::vector<Index> route_of(const patrol::Problem& problem, const patrol::Plan& plan, Index agent) {
  std::vector<Index> sites{problem.agents[agent].start};
  for (const patrol::Visit& visit : std::ranges::equal_range(plan, agent, {}, &patrol::Visit::agent))
    sites.push_back(visit.site);
  return sites;
}

template <class Items>
auto indices_of(const Items& items) {
  return std::views::iota(0, static_cast<Index>(items.size()));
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
  json.key("routes").objects(indices_of(problem.agents), [&](Index agent) {
    json.key("agent").value(problem.agents[agent].name);
    json.key("sites").array([&] {
      for (const Index site : route_of(problem, plan, agent)) json.value(problem.sites[site].name);
    });
  });
  const std::vector<patrol::Watch> watches = patrol::watches_of(problem, plan);
  json.key("sites").objects(indices_of(watches), [&](Index site) {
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
    for (const Index agent : indices_of(problem.agents)) {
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
    for (const Index site : indices_of(watches)) {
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
