#include <fmt/format.h>

#include <cmath>

#include "app/pairs/readers.hpp"
#include "app/patrol/reader.hpp"
#include "io/table/cell_checks.hpp"

namespace allotter::app {
namespace {

/// The allowance keeps a distance that is a whole number of steps from being rounded up by its last digit.
Index whole_steps(double steps) {
  return steps < 1e9 ? static_cast<Index>(std::ceil(steps * (1 - 1e-12))) : patrol::kNoWay;
}

/// The whole table, from the steps that each way takes. `row_of(from)` gives a function of the other site.
template <class RowOf>
std::vector<Index> travel_table(const SiteTable& sites, RowOf row_of) {
  std::vector<Index> travel;
  travel.reserve(sites.sites.size() * sites.sites.size());
  for (std::size_t from = 0; from < sites.sites.size(); ++from) {
    const auto steps_to = row_of(from);
    for (std::size_t to = 0; to < sites.sites.size(); ++to)
      travel.push_back(
          whole_steps(steps_to(to) + (from == to || sites.dwells.empty() ? 0 : sites.dwells[from])));
  }
  return travel;
}

bool is_one_way(const Rows& rows, std::size_t column) {
  const std::string word = lower_case(rows.cells()[column]);
  if (word == "1" || is_mark(word, "yes mark")) return true;
  if (word.empty() || word == "0" || is_mark(word, "no mark")) return false;
  rows.fail(column, fmt::format("oneway must be yes or no, not {}", quote(word)));
}

}  // namespace

std::vector<Index> travel_by_matrix(Source& source, const SiteTable& sites, double steps_a_unit) {
  const PairTable table =
      read_pair_sheet(source, {.format = "matrix", .names = "both", .has_places = true}, "travel").table;
  const auto places = [&](const Names& listed, std::string_view side) {
    std::vector<Index> found;
    for (const patrol::Site& site : sites.sites) {
      const auto place = listed.match(site.name, source);
      if (!place) source.fail("", fmt::format("there is no {} for the site {}", side, quote(site.name)));
      found.push_back(*place);
    }
    return found;
  };
  const auto rows = places(Names(table.agents(), [&](Index row) { return table.agent_name(row); }), "row");
  const auto columns =
      places(Names(table.tasks(), [&](Index column) { return table.task_name(column); }), "column");
  return travel_table(sites, [&](std::size_t from) {
    return [&, from](std::size_t to) {
      const double steps =
          steps_a_unit *
          table.value(rows[from], columns[to]).value_or(from == to ? 0 : kInfinity).to_double();
      if (steps < 0 || (from == to && steps > 1)) {
        source.fail(
            fmt::format("row {}, column {}", quote(sites.sites[from].name), quote(sites.sites[to].name)),
            steps < 0 ? "a travel time must be 0 or more" : "staying takes one step, so this must be 0 or 1");
      }
      return steps;
    };
  });
}

std::vector<Index> travel_by_points(const SiteTable& sites, double speed) {
  return travel_table(sites, [&](std::size_t from) {
    return [&, from](std::size_t to) {
      return distance_between(sites.points[from], sites.points[to], sites.is_geographic) / speed;
    };
  });
}

std::vector<Index> travel_by_streets(const StreetMap& streets, const SiteTable& sites, double speed,
                                     const Source& source) {
  std::vector<Index> junctions;
  std::vector<double> walks;
  for (std::size_t site = 0; site < sites.points.size(); ++site) {
    const Point& place = sites.points[site];
    junctions.push_back(streets.nearest_junction(place));
    walks.push_back(distance_between(place, streets.place_of(junctions.back()), sites.is_geographic));
    if (const double away = streets.distance_to_street(place); away > streets.reach())
      source.note(fmt::format("warning: the site {} is {} from the nearest street",
                              quote(sites.sites[site].name), distance_in_words(away, sites.is_geographic)));
  }
  return travel_table(sites, [&](std::size_t from) {
    source.poll_run();
    return [&, from, distances = streets.roads().paths_from(junctions[from]).distances](std::size_t to) {
      return from == to ? 0 : (walks[from] + distances[junctions[to]] + walks[to]) / speed;
    };
  });
}

std::vector<Index> travel_by_roads(Source& source, const SiteTable& sites,
                                   const std::function<double(std::optional<Unit>)>& speed_in) {
  static const Schema kRoads{{ColumnSpec{"from"}.titled({"u", "source"}),
                              ColumnSpec{"to"}.titled({"v", "target"}),
                              ColumnSpec{"length"}.titled({"distance"}),
                              {"oneway"}}};
  Table table(source, "roads", kRoads);
  const Rows& rows = table.rows();
  const std::size_t from_column = table.require("from");
  const std::size_t to_column = table.require("to");
  const std::size_t length_column = table.require("length");
  const auto one_way_column = table.column("oneway");
  const double speed = speed_in(unit_in_title(table.titles()[length_column]));
  Names junctions = sites.names;
  std::vector<RoadGraph::Lane> lanes;
  while (table.next()) {
    const Index from = junctions.merge(rows.name(from_column, "junction"), source);
    const Index to = junctions.merge(rows.name(to_column, "junction"), source);
    lanes.push_back({from, to, amount_cell(rows, length_column, "a road's length")});
    if (!one_way_column || !is_one_way(rows, *one_way_column))
      lanes.push_back({to, from, lanes.back().length});
  }
  const RoadGraph roads(junctions.size(), std::move(lanes));
  return travel_table(sites, [&](std::size_t from) {
    source.poll_run();
    return [speed, distances = roads.paths_from(static_cast<Index>(from)).distances](std::size_t to) {
      return distances[to] / speed;
    };
  });
}

}  // namespace allotter::app
