#include "app/patrol/reader.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <ranges>

#include "allotter/error.hpp"
#include "app/plan_reader.hpp"
#include "core/constants.hpp"
#include "io/table/cell_checks.hpp"
#include "patrol/evaluate.hpp"

namespace allotter::app {
namespace {

/// In steps from time 0. An empty cell is 0.
double time_cell(const Rows& rows, std::optional<std::size_t> column, const Clock& clock,
                 Clock::Occurrence occurrence) {
  if (!column || rows.cells()[*column].empty()) return 0;
  if (const Cell cell = rows.value(*column); cell.is_number()) return cell.real;
  if (const auto step = clock.step_at(rows.cells()[*column], occurrence)) return *step;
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

Index site_cell(const Rows& rows, std::size_t column, const SiteTable& sites) {
  const std::string_view name = rows.name(column, "site");
  if (const auto site = sites.names.find(name)) return *site;
  rows.fail(column, fmt::format("there is no site {}{}", quote(name), did_you_mean(name, sites.names.all())));
}

}  // namespace

ColumnTitles::ColumnTitles(std::string_view list) {
  static constexpr std::array kRoles{"site", "rate",   "count",  "weight",     "last_seen",
                                     "x",    "y",      "lat",    "lon",        "from",
                                     "to",   "length", "oneway", "event_site", "event_time"};
  for (const auto part : std::views::split(list, ',')) {
    const std::string pair = lower_case({part.begin(), part.end()});
    const std::size_t equals = pair.find('=');
    const std::string role = pair.substr(0, equals);
    if (equals == std::string::npos || std::ranges::find(kRoles, role) == kRoles.end()) {
      throw InputError(fmt::format("`columns` needs ROLE=TITLE, not {}; the roles are {}", quote(pair),
                                   fmt::join(kRoles, ", ")));
    }
    titles_[role] = pair.substr(equals + 1);
  }
}

std::optional<std::size_t> ColumnTitles::find(Table& table, const Titles& titles) const {
  const auto given = titles_.find(*titles.begin());
  return given == titles_.end() ? table.find(titles) : table.require({given->second});
}

std::size_t ColumnTitles::require(Table& table, const Titles& titles) const {
  if (const auto column = find(table, titles)) return *column;
  table.rows().fail(fmt::format("the header has no column '{0}'; name it with `columns={0}=TITLE`{1}",
                                titles[0],
                                titles[0] == "rate" ? ", or a column of counts with count=TITLE" : ""));
}

Titles ColumnTitles::keys(Titles usual) const {
  for (const auto& [role, title] : titles_) usual.emplace_back(title);
  return usual;
}

SiteTable read_sites(Source& source, const SiteFormat& format) {
  Table table(source, "sites", format.titles.keys({"site", "id", "name", "rate", "count", "x", "lat"}));
  const Rows& rows = table.rows();
  const ColumnTitles& titles = format.titles;
  const std::size_t name_column = titles.require(table, {"site", "id", "name"});
  const auto count_column = titles.find(table, {"count"});
  const bool has_rates = !format.has_events;
  const std::size_t rate_column = !has_rates     ? 0
                                  : count_column ? *count_column
                                                 : titles.require(table, {"rate"});
  if (count_column && has_rates && titles.find(table, {"rate"}))
    rows.fail("there are both rates and counts; keep one, or rename the other");
  if (count_column && has_rates && !format.period)
    rows.fail("counts need the period that they were taken over, as in `period=365d`");
  const auto weight_column = titles.find(table, {"weight"});
  const auto seen_column = titles.find(table, {"last_seen"});
  SiteTable sites;
  auto y_column = titles.find(table, {"lat", "latitude"});
  sites.is_geographic = y_column.has_value();
  if (!y_column) y_column = titles.find(table, {"y"});
  const std::size_t x_column = !y_column             ? 0
                               : sites.is_geographic ? titles.require(table, {"lon", "longitude", "lng"})
                                                     : titles.require(table, {"x"});
  table.note_other_columns("; see `columns`");
  table.watch_for_totals(name_column);
  while (table.next()) {
    patrol::Site site{std::string(rows.name(name_column, "site"))};
    if (sites.names.find(site.name))
      rows.fail(name_column, fmt::format("the site {} is listed twice", quote(site.name)));
    if (sites.names.add(site.name) == patrol::kMostSites)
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
    if (y_column) {
      sites.points.push_back({coordinate_cell(rows, x_column, sites.is_geographic ? 180 : kLargestNumber),
                              coordinate_cell(rows, *y_column, sites.is_geographic ? 90 : kLargestNumber)});
    }
    sites.sites.push_back(std::move(site));
  }
  return sites;
}

void read_events(Source& source, const SiteFormat& format, SiteTable& sites) {
  Table table(source, "events",
              format.titles.keys({"site", "event_site", "time", "event_time", "timestamp", "date"}));
  const Rows& rows = table.rows();
  const std::size_t site_column = format.titles.require(table, {"event_site", "site"});
  const std::size_t time_column = format.titles.require(table, {"event_time", "time", "timestamp", "date"});
  double first = kInfinity;
  double last = -kInfinity;
  std::optional<bool> are_numbers;
  while (table.next()) {
    ++sites.sites[site_cell(rows, site_column, sites)].rate;
    const Cell number = rows.value(time_column);
    const std::optional<Moment> moment = parse_moment(rows.cells()[time_column]);
    if (!are_numbers) are_numbers = number.is_number();
    if (*are_numbers ? !number.is_number() : !moment || !moment->has_date) {
      rows.fail(time_column,
                fmt::format("the times must all be numbers of steps, or all like 2025-03-01 08:30, not {}",
                            quote(rows.cells()[time_column])));
    }
    if (!*are_numbers && !format.clock.step)
      rows.fail(time_column, "these are real times, so say how long a step is, as in `step=5min`");
    const double step = *are_numbers ? number.real : moment->seconds / *format.clock.step;
    first = std::min(first, step);
    last = std::max(last, step);
  }
  const double period = format.period.value_or(last - first);
  if (!(period > 0)) source.fail("", "the log spans no time; give its period with `period`");
  if (last - first > period * (1 + 1e-9))
    source.fail("", fmt::format("the log spans {:g} steps, which is more than `period`", last - first));
  for (patrol::Site& site : sites.sites) site.rate /= period;
}

std::vector<patrol::Agent> read_agents(Source& source, const SiteTable& sites, const Clock& clock,
                                       Index horizon, bool must_return) {
  Table table(source, "agents", {"agent", "site", "start"});
  const Rows& rows = table.rows();
  const std::size_t name_column = table.require({"agent"});
  const std::size_t site_column = table.require({"site", "start"});
  const auto free_column = table.find({"free_at"});
  const auto home_column = table.find({"home"});
  Names names;
  std::vector<patrol::Agent> agents;
  while (table.next()) {
    patrol::Agent agent{std::string(rows.name(name_column, "agent")), site_cell(rows, site_column, sites)};
    if (names.add(agent.name) < std::ssize(agents))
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

patrol::Plan read_patrol_plan(Source& source, const patrol::Problem& problem) {
  const Names agents(static_cast<Index>(problem.agents.size()),
                     [&](Index agent) { return problem.agents[agent].name; });
  const Names sites(static_cast<Index>(problem.sites.size()),
                    [&](Index site) { return problem.sites[site].name; });
  patrol::Plan plan;
  for (const PlanRow& row : read_plan(source, "patrol", {"agent", "site", "time"})) {
    plan.push_back({resolve(source, row, 0, agents, "agent"), whole_field(source, row, 2, "time"),
                    resolve(source, row, 1, sites, "site")});
  }
  std::ranges::sort(plan);
  return plan;
}

}  // namespace allotter::app
