#include "app/patrol/reader.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <ranges>

#include "app/plan_reader.hpp"
#include "core/base/constants.hpp"
#include "io/table/cell_checks.hpp"
#include "patrol/model/evaluate.hpp"

namespace allotter::app {
namespace {

const ColumnSpec kSite = ColumnSpec{"site"}.titled({"id", "name"}).meaning({"site", "name"});
const ColumnSpec kRate{"rate"};
const ColumnSpec kCount{"count"};
const std::vector<ColumnSpec> kOnGlobe{ColumnSpec{"lat"}.titled({"latitude"}),
                                       ColumnSpec{"lon"}.titled({"longitude", "lng"}).beside("lat")};
const std::vector<ColumnSpec> kInPlane{{"y"}, ColumnSpec{"x"}.beside("y")};
const Schema kSites{{kSite, {"weight"}, {"last_seen"}, {"dwell"}}};
const Schema kAgents{{ColumnSpec{"agent"}.meaning({"agent", "name"}),
                      ColumnSpec{"site"}.titled({"start"}),
                      {"free_at"},
                      {"home"}}};

/// In steps from time 0. An empty cell is 0.
double time_cell(const Rows& rows, std::optional<std::size_t> column, const Clock& clock,
                 Clock::Occurrence occurrence) {
  if (!column || rows.cells()[*column].empty()) return 0;
  if (const Cell cell = rows.value(*column); cell.is_number()) return cell.real;
  if (const auto step = clock.step_at(rows.cells()[*column], occurrence)) return *step;
  if (const auto time = parse_time(rows.cells()[*column]);
      time && time->has_date() && !parse_moment(rows.cells()[*column], clock.dates))
    rows.fail(*column, DateOrder(clock.dates).doubt_about(*time));
  rows.fail(*column, fmt::format("{} is not a number of steps. A time such as 07:30 needs `step` and "
                                 "`begin`, and one with a date needs a date in `begin`",
                                 quote(rows.cells()[*column])));
}

Index free_cell(const Rows& rows, std::optional<std::size_t> column, const Clock& clock, Index horizon) {
  const double nearest = time_cell(rows, column, clock, Clock::Occurrence::nearest);
  const double next = time_cell(rows, column, clock, Clock::Occurrence::next);
  if (next != nearest && next < horizon) {
    rows.fail(*column,
              fmt::format("{} could be before the shift or during it; write 0 or {:g} steps, or give dates",
                          quote(rows.cells()[*column]), next));
  }
  return static_cast<Index>(std::clamp(std::ceil(nearest - 1e-9), 0.0, 1e9));
}

/// In steps.
double dwell_cell(const Rows& rows, std::size_t column, std::optional<double> step, double seconds_a_unit) {
  if (rows.cells()[column].empty()) return 0;
  const auto seconds = parse_duration(rows.cells()[column]);
  if (seconds && !step)
    rows.fail(column, "this is a real duration, so say how long a step is, as in `step=5min`");
  if (seconds) return *seconds / *step;
  return amount_cell(rows, column, "the dwell") * (step ? seconds_a_unit / *step : 1);
}

/// Clocks that are all off by the same time belong to a plan for another shift. Any other was edited.
void require_clocks(const Source& source, const std::vector<PlanRow>& rows, const patrol::Plan& plan,
                    const Clock& clock) {
  const auto error_of = [&](std::size_t at) -> std::optional<double> {
    const std::string& text = rows[at].fields[3];
    const auto moment = parse_moment(text.substr(0, text.find(" (day")), clock.dates);
    if (!moment) return std::nullopt;
    const double error = moment->seconds - clock.begin.seconds - plan[at].time * *clock.step;
    return std::round(moment->has_date && clock.begin.has_date
                          ? error
                          : error - kSecondsADay * std::floor(error / kSecondsADay + 1e-5));
  };
  std::map<double, std::vector<std::size_t>> rows_by_error;
  for (std::size_t at = 0; at < rows.size(); ++at) {
    if (const auto error = error_of(at)) rows_by_error[std::abs(*error) <= 1 ? 0 : *error].push_back(at);
  }
  if (rows_by_error.size() == 1 && rows_by_error.contains(0)) return;
  if (rows_by_error.size() == 1 && rows_by_error.begin()->second.size() > 1)
    return source.note("its clock times are those of another shift, so only its steps were read");
  rows_by_error.erase(0);
  if (rows_by_error.empty()) return;
  const std::size_t at =
      std::ranges::min(rows_by_error | std::views::values, {}, &std::vector<std::size_t>::size)[0];
  source.fail(rows[at].place,
              fmt::format("time {} is {}, but the clock says {}; change both, or remove the column clock",
                          plan[at].time, clock.shown(plan[at].time), quote(rows[at].fields[3])));
}

}  // namespace

Index site_cell(const Rows& rows, std::size_t column, const SiteTable& sites) {
  const std::string_view name = rows.name(column, "site");
  if (const auto site = sites.names.match(name, rows.source())) return *site;
  rows.fail(column, fmt::format("there is no site {}{}", quote(name), did_you_mean(name, sites.names.all())));
}

Index SiteTable::add(const std::string& name, const Point& point, double rate) {
  std::string own = name;
  for (int copy = 2; names.find(own); ++copy) own = fmt::format("{} ({})", name, copy);
  sites.push_back({own, rate});
  points.push_back(point);
  if (!dwells.empty()) dwells.push_back(0);
  return names.add(own);
}

std::optional<PlaceColumns> PlaceColumns::find(Table& table) {
  const auto& given = table.rows().source().understanding().titles;
  if (!given.contains("y") || given.contains("lat")) table.match({kOnGlobe});
  if (const auto latitude = table.column("lat")) return PlaceColumns{table.require("lon"), *latitude, true};
  table.match({kInPlane});
  if (const auto north = table.column("y")) return PlaceColumns{table.require("x"), *north, false};
  return std::nullopt;
}

Point PlaceColumns::point(const Rows& rows) const {
  return {coordinate_cell(rows, x, is_geographic ? 180 : kLargestNumber),
          coordinate_cell(rows, y, is_geographic ? 90 : kLargestNumber)};
}

Table open_sites(Source& source) {
  Table table(source, "sites");
  table.go_to_header({kSite, kRate, kCount, kOnGlobe[0], kOnGlobe[1], {"x"}});
  return table;
}

bool is_incident_log(Table& table) {
  const bool has_dates =
      !table.offers({"site"}) && std::ranges::any_of(table.other_columns(), [&](std::size_t column) {
        return holds_any_date(table.rows(), column);
      });
  return (table.offers(kEventTime) || table.offers(kEventDate) || has_dates) && !table.offers(kRate) &&
         !(table.offers(kCount) && table.offers(kSite.meaning({"site"})));
}

SiteTable read_sites(Table& table, const SiteFormat& format) {
  const Rows& rows = table.rows();
  const Source& source = rows.source();
  const bool has_rates = !format.has_events;
  if (has_rates) table.match({{kCount, kRate}});
  const auto places = PlaceColumns::find(table);
  table.match(kSites);
  const std::size_t name_column = table.require("site");
  const auto count_column = table.column("count");
  const auto given_rates = table.column("rate");
  if (count_column && given_rates) rows.fail("there are both rates and counts; leave one out with `ignore`");
  if (has_rates && !count_column && !given_rates)
    rows.fail(
        "the header has no column 'rate'; name it with `columns=rate=TITLE`, or a column of counts with "
        "count=TITLE; for a log of single events, give `cell`");
  const std::size_t rate_column = count_column.value_or(given_rates.value_or(0));
  if (count_column && !format.period)
    rows.fail("counts need the period that they were taken over, as in `period=365d`");
  const auto weight_column = table.column("weight");
  const auto seen_column = table.column("last_seen");
  SiteTable sites;
  const auto dwell_column = table.column("dwell");
  sites.is_geographic = places && places->is_geographic;
  std::optional<double> dwell_unit = format.travel_unit;
  if (const auto unit = dwell_column ? unit_in_title(table.titles()[*dwell_column]) : std::nullopt)
    dwell_unit = Quantity{1, *unit}.in(kSeconds);
  if (dwell_column && format.clock.step && !dwell_unit) source.note("a dwell with no unit is in minutes");
  table.names_rows(name_column);
  table.refers_to(sites.names);
  while (table.next()) {
    patrol::Site site{std::string(rows.name(name_column, "site"))};
    if (sites.names.merge(site.name, source) < std::ssize(sites.sites))
      rows.fail(name_column, fmt::format("the site {} is listed twice", quote(site.name)));
    if (sites.names.size() > patrol::kMostSites)
      rows.fail(fmt::format("there are more than {} sites", patrol::kMostSites));
    if (has_rates) {
      site.rate =
          amount_cell(rows, rate_column,
                      fmt::format("the {} of site {}", count_column ? "count" : "rate", quote(site.name))) /
          format.period.value_or(1);
    }
    if (weight_column && !rows.cells()[*weight_column].empty())
      site.weight = amount_cell(rows, *weight_column, "the weight of site " + quote(site.name));
    site.unwatched = 0 - time_cell(rows, seen_column, format.clock, Clock::Occurrence::last);
    if (site.unwatched < 0)
      rows.fail(*seen_column, "a site must be last seen at time 0 or before; 5 steps before is -5");
    if (places) sites.points.push_back(places->point(rows));
    if (dwell_column)
      sites.dwells.push_back(dwell_cell(rows, *dwell_column, format.clock.step, dwell_unit.value_or(60)));
    sites.sites.push_back(std::move(site));
  }
  return sites;
}

std::vector<patrol::Agent> read_agents(Source& source, const SiteTable& sites, const Clock& clock,
                                       Index horizon, bool must_return) {
  Table table(source, "agents", kAgents);
  const Rows& rows = table.rows();
  const std::size_t name_column = table.require("agent");
  const std::size_t site_column = table.require("site");
  const auto free_column = table.column("free_at");
  const auto home_column = table.column("home");
  table.refers_to(sites.names);
  table.names_rows(name_column);
  Names names;
  std::vector<patrol::Agent> agents;
  while (table.next()) {
    patrol::Agent agent{std::string(rows.name(name_column, "agent")), site_cell(rows, site_column, sites)};
    if (names.merge(agent.name, source) < std::ssize(agents))
      rows.fail(name_column, fmt::format("the agent {} is listed twice", quote(agent.name)));
    agent.free_at = free_cell(rows, free_column, clock, horizon);
    const Index home = home_column && !rows.cells()[*home_column].empty()
                           ? site_cell(rows, *home_column, sites)
                           : agent.start;
    if (must_return) agent.home = home;
    agents.push_back(std::move(agent));
  }
  return agents;
}

patrol::Plan read_patrol_plan(Source& source, const patrol::Problem& problem, const Clock& clock) {
  const Names agents(static_cast<Index>(problem.agents.size()),
                     [&](Index agent) { return problem.agents[agent].name; });
  const Names sites(static_cast<Index>(problem.sites.size()),
                    [&](Index site) { return problem.sites[site].name; });
  patrol::Plan plan;
  const std::vector<PlanRow> rows = read_plan(source, "patrol", {"agent", "site", "time"}, {"clock"});
  plan.reserve(rows.size());
  for (const PlanRow& row : rows) {
    plan.push_back({resolve(source, row, 0, agents, "agent"), whole_field(source, row, 2, "time"),
                    resolve(source, row, 1, sites, "site")});
  }
  if (clock.step) require_clocks(source, rows, plan, clock);
  std::ranges::sort(plan);
  return plan;
}

}  // namespace allotter::app
