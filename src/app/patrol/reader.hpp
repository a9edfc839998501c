#pragma once

#include <optional>
#include <string>
#include <vector>

#include "allotter/patrol.hpp"
#include "app/layers.hpp"
#include "app/patrol/clock.hpp"
#include "io/table/names.hpp"
#include "io/table/table.hpp"

namespace allotter::app {

/// East and north, or longitude and latitude.
struct Point {
  double x;
  double y;
};

struct SiteTable {
  std::vector<patrol::Site> sites;
  Names names;
  /// Empty if the table has none.
  std::vector<Point> points;
  bool is_geographic = false;
};

struct SiteFormat {
  Clock clock;
  /// The steps over which the counts or rates were taken.
  std::optional<double> period;
  bool has_events = false;
};

SiteTable read_sites(Source& source, const SiteFormat& format);

/// Sets each site's rate from a log of sites and times. Returns the period in steps: the given one, or else
/// the span of the log.
double read_events(Source& source, const SiteFormat& format, SiteTable& sites);

/// A table with the titles agent and site, and perhaps free_at and home. With `must_return`, an agent goes
/// back to its home or else to where it began.
std::vector<patrol::Agent> read_agents(Source& source, const SiteTable& sites, const Clock& clock,
                                       Index horizon, bool must_return);

/// The number of the site that a cell names.
Index site_cell(const Rows& rows, std::size_t column, const SiteTable& sites);

patrol::Plan read_patrol_plan(Source& source, const patrol::Problem& problem, const Clock& clock);

/// The travel times in whole steps, rounded up so that a route can be driven. A speed is a distance for
/// each step, and a distance on the globe is in kilometres.
std::vector<Index> travel_by_matrix(Source& source, const SiteTable& sites);
std::vector<Index> travel_by_points(const SiteTable& sites, double speed);
std::vector<Index> travel_by_roads(Source& source, const SiteTable& sites, double speed);

}  // namespace allotter::app
