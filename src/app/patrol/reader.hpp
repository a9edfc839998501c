#pragma once

#include <optional>
#include <string>
#include <vector>

#include "allotter/patrol.hpp"
#include "app/layers.hpp"
#include "app/patrol/clock.hpp"
#include "app/patrol/streets.hpp"
#include "io/roles/table.hpp"
#include "io/table/names.hpp"

namespace allotter::app {

struct SiteTable {
  std::vector<patrol::Site> sites;
  Names names;
  /// Empty if the table has none.
  std::vector<Point> points;
  bool is_geographic = false;
  /// By site, the steps that a visit takes. Empty if the table has none.
  std::vector<double> dwells;

  /// Returns its number. A name that is taken gets a number after it.
  Index add(const std::string& name, const Point& point, double rate);
};

struct SiteFormat {
  Clock clock;
  /// The steps over which the counts or rates were taken.
  std::optional<double> period;
  bool has_events = false;
  /// The seconds in a unit of the travel matrix, if that is not a step.
  std::optional<double> travel_unit = {};
};

struct PlaceColumns {
  /// Nothing if the header has neither lat,lon nor x,y.
  static std::optional<PlaceColumns> find(Table& table);

  [[nodiscard]] Point point(const Rows& rows) const;

  std::size_t x;
  std::size_t y;
  bool is_geographic;
};

inline const ColumnSpec kEventTime = ColumnSpec{"event_time"}.titled({"time", "timestamp"});
inline const ColumnSpec kEventDate = ColumnSpec{"event_date"}.titled({"date"});

/// Goes to the header of the problem's own table, which lists sites or events.
Table open_sites(Source& source);
/// The table has times or dates, and no rates.
bool is_incident_log(Table& table);

SiteTable read_sites(Table& table, const SiteFormat& format);

/// Events by their places.
struct IncidentLog {
  struct Event {
    Point place;
    double count;
  };

  std::vector<Event> events;
  bool is_geographic = false;
  /// In steps: the given period, or else the span of the log.
  double period = 0;
};

IncidentLog read_incidents(Table& table, const SiteFormat& format);

/// The squares of this side that have any event. With `may_widen`, they grow until there are few enough to
/// plan well.
SiteTable sites_by_squares(const IncidentLog& log, double side, bool may_widen, const Source& source);
/// The junctions that are nearest to any event.
SiteTable sites_by_junctions(const IncidentLog& log, const StreetMap& streets, const Source& source);

/// "250 m" on the globe, and a bare number elsewhere.
std::string distance_in_words(double distance, bool is_geographic);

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

/// The travel times in whole steps, with the dwell at the site that is left, and rounded up so that a route
/// can be driven. A speed is a distance for each step, and a distance on the globe is in kilometres.
std::vector<Index> travel_by_matrix(Source& source, const SiteTable& sites, double steps_a_unit);
std::vector<Index> travel_by_points(const SiteTable& sites, double speed);
/// `speed_in` gives the length covered in a step, in the unit of the table's lengths if its title has one.
std::vector<Index> travel_by_roads(Source& source, const SiteTable& sites,
                                   const std::function<double(std::optional<Unit>)>& speed_in);
/// A site is joined to its nearest junction by a straight line. `source` is that of the streets.
std::vector<Index> travel_by_streets(const StreetMap& streets, const SiteTable& sites, double speed,
                                     const Source& source);

}  // namespace allotter::app
