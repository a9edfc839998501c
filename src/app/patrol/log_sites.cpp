// Turns the events of a log into sites.

#include <fmt/format.h>

#include <cmath>
#include <map>

#include "app/patrol/reader.hpp"
#include "patrol/model/problem.hpp"

namespace allotter::app {
namespace {

/// One is kept for the depot.
constexpr std::size_t kMostLogSites = patrol::kMostSites - 1;

/// The events in each square, by its corner in units of the side. It stops once there are more than `most`.
std::map<Point, double> counts_by_square(const IncidentLog& log, const FlatMap& map, double side,
                                         std::size_t most) {
  std::map<Point, double> counts;
  for (const auto& [place, count] : log.events) {
    const Point flat = map.flat(place);
    counts[{std::floor(flat.x / side), std::floor(flat.y / side)}] += count;
    if (counts.size() > most) break;
  }
  return counts;
}

/// The event of median latitude, which neither a stray row nor the order of the rows can move far.
Point middle_place(const IncidentLog& log) {
  std::vector<Point> places(log.events.size());
  std::ranges::transform(log.events, places.begin(), &IncidentLog::Event::place);
  const auto middle = places.begin() + std::ssize(places) / 2;
  std::ranges::nth_element(places, middle, {}, &Point::y);
  return *middle;
}

double events_in(const IncidentLog& log) {
  double total = 0;
  for (const IncidentLog::Event& event : log.events) total += event.count;
  return total;
}

}  // namespace

std::string distance_in_words(double distance, bool is_geographic) {
  if (!is_geographic) return fmt::format("{:.5g}", distance);
  return distance < 1 ? fmt::format("{:.3g} m", 1000 * distance) : fmt::format("{:.5g} km", distance);
}

SiteTable sites_by_squares(const IncidentLog& log, double side, bool may_widen, const Source& source) {
  // With more sites than this, the search and the bound take minutes to settle.
  constexpr std::size_t kUsualSites = 1500;
  const FlatMap map(middle_place(log), log.is_geographic);
  const std::size_t most = may_widen ? kUsualSites : kMostLogSites;
  std::map<Point, double> counts = counts_by_square(log, map, side, most);
  for (; counts.size() > most; counts = counts_by_square(log, map, side, most)) {
    source.poll_run();
    if (!may_widen)
      source.fail("", fmt::format("the events fall in more than {} squares; give a larger `cell`", most));
    side *= 2;
  }
  SiteTable sites;
  sites.is_geographic = log.is_geographic;
  for (const auto& [corner, count] : counts) {
    const Point centre = map.unflat({(corner.x + 0.5) * side, (corner.y + 0.5) * side});
    sites.add(place_name(centre, log.is_geographic, side), centre, count / log.period);
  }
  source.note(fmt::format("{:.10g} events fall in {} with sides of {}{}", events_in(log),
                          counted(counts.size(), "square"), distance_in_words(side, log.is_geographic),
                          may_widen ? "; `cell` sets that size" : ""));
  return sites;
}

SiteTable sites_by_junctions(const IncidentLog& log, const StreetMap& streets, const Source& source) {
  std::map<Index, double> counts;
  double too_far = 0;
  for (const auto& [place, count] : log.events) {
    source.poll_run();
    (streets.distance_to_street(place) > streets.reach() ? too_far
                                                         : counts[streets.nearest_junction(place)]) += count;
  }
  const std::string reach = distance_in_words(streets.reach(), log.is_geographic);
  if (counts.empty())
    source.fail(
        "", fmt::format(
                "no event is within {} of a street; the log and `roads` need the same kind of coordinates",
                reach));
  const std::string far_text =
      fmt::format("{:.10g} of {:.10g} events were too far from any street (more than {})", too_far,
                  events_in(log), reach);
  too_far > 0 ? source.note_omission(far_text + ", and were left out") : source.note(far_text);
  std::vector<std::pair<Index, double>> busiest(counts.begin(), counts.end());
  if (busiest.size() > kMostLogSites) {
    std::ranges::stable_sort(busiest, std::greater(), &std::pair<Index, double>::second);
    source.note_omission(fmt::format("only the {} busiest of the {} junctions with events are planned for",
                                     kMostLogSites, busiest.size()));
    busiest.resize(kMostLogSites);
  }
  SiteTable sites;
  sites.is_geographic = log.is_geographic;
  for (const auto& [junction, count] : busiest) {
    const Point& place = streets.place_of(junction);
    const std::string& name = streets.name_of(junction);
    sites.add(name.empty() ? place_name(place, log.is_geographic, streets.reach() / 10) : name, place,
              count / log.period);
  }
  return sites;
}

}  // namespace allotter::app
