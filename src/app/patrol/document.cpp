#include "app/patrol/document.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ranges>

#include "allotter/error.hpp"
#include "patrol/evaluate.hpp"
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
  json.key("sites").objects(indices_of(watches),
                            [&](Index site) { write_watch(json, problem.sites[site], watches[site]); });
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
  return {
      fmt::format("Sites with events that are visited: {} of {}. Of those, {} goes longest unwatched: {}.",
                  visited, wanted, printable(problem.sites[*worst].name),
                  input.clock.step ? fmt::format("{:.4g} min", spell * *input.clock.step / 60)
                                   : fmt::format("{:g} step{}", spell, spell == 1 ? "" : "s"))};
}

/// A line for each route and a point for each site. It also holds the plan, so that it reads back.
void write_geojson(ValueWriter& json, const PatrolInput& input, const Document& document,
                   const patrol::Plan& plan) {
  const patrol::Problem& problem = input.problem;
  if (input.points.empty()) throw InputError("GeoJSON needs the places of the sites");
  const std::vector<patrol::Watch> watches = patrol::watches_of(problem, plan);
  const auto position = [&](Index site) { json.tuple(input.points[site].x, input.points[site].y); };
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
      std::vector<Index> route = route_of(problem, plan, agent);
      // A line needs two positions.
      if (route.size() == 1) route.push_back(route[0]);
      feature(
          "LineString", [&] { json.array([&] { std::ranges::for_each(route, position); }); },
          [&] { json.key("agent").value(problem.agents[agent].name); });
    }
    for (const Index site : indices_of(watches)) {
      feature(
          "Point", [&] { position(site); }, [&] { write_watch(json, problem.sites[site], watches[site]); });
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
