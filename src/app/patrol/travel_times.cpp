#include <fmt/format.h>

#include <cmath>
#include <numbers>
#include <queue>

#include "app/pairs/readers.hpp"
#include "app/patrol/reader.hpp"
#include "core/pair_storage.hpp"
#include "io/table/cell_checks.hpp"

namespace allotter::app {
namespace {

/// The allowance keeps a distance that is a whole number of steps from being rounded up by its last digit.
Index whole_steps(double steps) {
  return steps < 1e9 ? static_cast<Index>(std::ceil(steps * (1 - 1e-12))) : patrol::kNoWay;
}

double kilometres_between(const Point& a, const Point& b) {
  constexpr double kDegree = std::numbers::pi / 180;
  const double north = std::sin((b.y - a.y) * kDegree / 2);
  const double east = std::sin((b.x - a.x) * kDegree / 2);
  return 2 * kEarthRadius *
         std::asin(std::min(
             std::sqrt(north * north + std::cos(a.y * kDegree) * std::cos(b.y * kDegree) * east * east),
             1.0));
}

bool is_one_way(const Rows& rows, std::size_t column) {
  const std::string word = lower_case(rows.cells()[column]);
  if (word == "1" || is_mark(word, "yes mark")) return true;
  if (word.empty() || word == "0" || is_mark(word, "no mark")) return false;
  rows.fail(column, fmt::format("oneway must be yes or no, not {}", quote(word)));
}

std::vector<double> distances_from(const SparseMatrix<double>& roads, Index origin) {
  std::vector<double> distances(roads.rows, kInfinity);
  std::priority_queue<std::pair<double, Index>, std::vector<std::pair<double, Index>>, std::greater<>> queue;
  queue.emplace(distances[origin] = 0, origin);
  while (!queue.empty()) {
    const std::pair<double, Index> nearest = queue.top();
    queue.pop();
    if (nearest.first > distances[nearest.second]) continue;
    roads.for_row(nearest.second, [&](Index next, double length) {
      if (nearest.first + length < distances[next])
        queue.emplace(distances[next] = nearest.first + length, next);
    });
  }
  return distances;
}

}  // namespace

std::vector<Index> travel_by_matrix(Source& source, const SiteTable& sites) {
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
  std::vector<Index> travel;
  for (std::size_t from = 0; from < rows.size(); ++from) {
    for (std::size_t to = 0; to < columns.size(); ++to) {
      const double steps =
          table.value(rows[from], columns[to]).value_or(from == to ? 0 : kInfinity).to_double();
      if (steps < 0 || (from == to && steps > 1)) {
        source.fail(
            fmt::format("row {}, column {}", quote(sites.sites[from].name), quote(sites.sites[to].name)),
            steps < 0 ? "a travel time must be 0 or more" : "staying takes one step, so this must be 0 or 1");
      }
      travel.push_back(whole_steps(steps));
    }
  }
  return travel;
}

std::vector<Index> travel_by_points(const SiteTable& sites, double speed) {
  std::vector<Index> travel;
  travel.reserve(sites.points.size() * sites.points.size());
  for (const Point& a : sites.points) {
    for (const Point& b : sites.points) {
      const double squared = (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y);
      travel.push_back(
          whole_steps((sites.is_geographic ? kilometres_between(a, b) : std::sqrt(squared)) / speed));
    }
  }
  return travel;
}

std::vector<Index> travel_by_roads(Source& source, const SiteTable& sites, double speed) {
  Table table(source, "roads", {"from", "to", "u", "v", "source", "target", "length"});
  const Rows& rows = table.rows();
  const std::size_t from_column = table.require({"from", "u", "source"});
  const std::size_t to_column = table.require({"to", "v", "target"});
  const std::size_t length_column = table.require({"length", "distance"});
  const auto one_way_column = table.find({"oneway"});
  Names junctions = sites.names;
  std::vector<PairEntry<double>> lanes;
  while (table.next()) {
    const Index from = junctions.merge(rows.name(from_column, "junction"), source);
    const Index to = junctions.merge(rows.name(to_column, "junction"), source);
    lanes.push_back({from, to, amount_cell(rows, length_column, "a road's length")});
    if (!one_way_column || !is_one_way(rows, *one_way_column))
      lanes.push_back({to, from, lanes.back().value});
  }
  const auto roads = SparseMatrix<double>::gather(junctions.size(), junctions.size(), [&](auto add) {
    for (const auto& [from, to, length] : lanes) add(from, to, length);
  });
  std::vector<Index> travel;
  for (Index from = 0; from < sites.names.size(); ++from) {
    source.poll_run();
    const std::vector<double> distances = distances_from(roads, from);
    for (Index to = 0; to < sites.names.size(); ++to) travel.push_back(whole_steps(distances[to] / speed));
  }
  return travel;
}

}  // namespace allotter::app
