#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "allotter/patrol.hpp"
#include "app/layers.hpp"
#include "io/table/clock.hpp"
#include "io/table/names.hpp"
#include "io/table/table.hpp"

namespace allotter::app {

/// The user's own titles for the columns of the sites, roads and events.
class ColumnTitles {
 public:
  ColumnTitles() = default;
  /// Such as "site=id,count=incidents".
  explicit ColumnTitles(std::string_view list);

  /// The first of `titles` is the column's role. A title that the user gave must be there.
  std::optional<std::size_t> find(Table& table, const Titles& titles) const;
  std::size_t require(Table& table, const Titles& titles) const;
  /// These titles and the user's, by which to find a header.
  [[nodiscard]] Titles keys(Titles usual) const;

 private:
  std::map<std::string, std::string, std::less<>> titles_;
};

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
  ColumnTitles titles;
  Clock clock;
  /// The steps over which the counts or rates were taken.
  std::optional<double> period;
  bool has_events = false;
};

SiteTable read_sites(Source& source, const SiteFormat& format);

/// Sets each site's rate from a log of sites and times. Without a period, that is the span of the log.
void read_events(Source& source, const SiteFormat& format, SiteTable& sites);

/// A table with the titles agent and site, and perhaps free_at and home. With `must_return`, an agent goes
/// back to its home or else to where it began.
std::vector<patrol::Agent> read_agents(Source& source, const SiteTable& sites, const Clock& clock,
                                       Index horizon, bool must_return);

patrol::Plan read_patrol_plan(Source& source, const patrol::Problem& problem);

/// The travel times in whole steps, rounded up so that a route can be driven. A speed is a distance for
/// each step, and a distance on the globe is in kilometres.
std::vector<Index> travel_by_matrix(Source& source, const SiteTable& sites);
std::vector<Index> travel_by_points(const SiteTable& sites, double speed);
std::vector<Index> travel_by_roads(Source& source, const SiteTable& sites, const ColumnTitles& titles,
                                   double speed);

}  // namespace allotter::app
