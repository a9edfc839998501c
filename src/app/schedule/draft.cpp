#include "app/schedule/draft.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "app/schedule/draft_table.hpp"
#include "io/bytes/unicode.hpp"
#include "io/table/totals.hpp"

namespace allotter::app {
namespace {

PeriodLength step_cell(const Rows& rows, std::size_t column) {
  if (const auto length = PeriodLength::parse(rows.cells()[column])) return *length;
  rows.fail(column, "the step must be day, working day, week, month or a whole number from 1 to 366, not " +
                        quote(rows.cells()[column]));
}

Weekdays weekend_cell(const Rows& rows, std::size_t column) {
  if (const auto days = parse_weekdays(rows.cells()[column])) return *days;
  rows.fail(column, "the weekend must be some days of the week, such as 'Sat, Sun', or none, not " +
                        quote(rows.cells()[column]));
}

/// The columns of a table with one for each scenario: those so titled, or else all that are left.
std::vector<std::size_t> scenario_columns(DraftTable& table) {
  std::vector<std::size_t> columns = table.other_columns();
  const auto is_other = [&](std::size_t column) {
    return !lower_case(table.rows().cells()[column]).starts_with("scenario");
  };
  if (!std::ranges::all_of(columns, is_other)) std::erase_if(columns, is_other);
  std::erase_if(columns, [&](std::size_t column) {
    const std::string_view title = table.rows().cells()[column];
    return totals_label(title) != TotalsLabel::none || (is_other(column) && means(title, "id"));
  });
  for (const std::size_t column : columns) table.take(column, "scenario");
  return columns;
}

}  // namespace

void ScheduleDraft::read_settings(Source& source) {
  const std::vector<std::string> known{"periods", "first", "last", "step", "weekend", "alpha", "quantile"};
  DraftTable table(*this, source, schemas::kSettings);
  const std::size_t key_column = table.require("setting");
  const std::size_t column = table.require("value");
  const Rows& rows = table.rows();
  std::set<std::string> seen;
  while (table.next()) {
    const std::string key = lower_case(rows.name(key_column, "setting"));
    if (std::ranges::count(known, key) == 0)
      rows.fail(key_column, fmt::format("there is no setting {}; they are {}{}", quote(key), in_words(known),
                                        did_you_mean(key, known)));
    if (!seen.insert(key).second)
      rows.fail(key_column, fmt::format("the setting {} is listed twice", quote(key)));
    if (!table.has(column)) continue;
    if (key == "periods" && !periods)
      periods = static_cast<Index>(integer_cell(rows, column, "the number of periods", 1, kMostPeriods));
    if (key == "first" && !first) first = table.when(column);
    if (key == "last") last = table.when(column);
    if (key == "step" && !step) step = step_cell(rows, column);
    if (key == "weekend") weekend = weekend_cell(rows, column);
    if (key == "alpha") alpha = number_cell(rows, column, "alpha", 0, 1);
    if (key == "quantile") quantile = number_cell(rows, column, "the quantile", 1e-300, 1);
  }
}

void ScheduleDraft::read_resources(Source& source) {
  DraftTable table(*this, source, schemas::kResources);
  const std::size_t name_column = table.require("resource");
  const std::size_t max_column = table.require("max");
  const auto min_column = table.column("min");
  table.names_rows(name_column);
  while (table.next()) {
    const Index index = resource_names.merge(table.name(name_column, "resource"), source);
    if (index == std::ssize(resources)) resources.push_back({table.origin()});
    const Scope scope = table.scope();
    if (table.has(max_column))
      resources[index].max.push_back({table.origin(), scope, {table.number(max_column, "the maximum")}});
    if (table.has(min_column))
      resources[index].min.push_back({table.origin(), scope, {table.number(*min_column, "the minimum")}});
  }
}

void ScheduleDraft::read_holidays(Source& source) {
  DraftTable table(*this, source, schemas::kHolidays);
  table.require_dates();
  table.pass_over({"name", "holiday", "reason"});
  while (table.next()) {
    const Scope days = holidays.emplace_back(table.scope());
    if (!days.from) table.rows().fail("a holiday needs a date, or from and to");
    if (!days.to) holidays.back().to = days.from;
  }
}

void ScheduleDraft::set_limits(const Source& source) {
  for (const auto& [name, most] : settings.limits) {
    const Index index = resource_names.merge(name, source);
    if (index == std::ssize(resources)) resources.push_back({{&source}});
    std::erase_if(resources[index].max, [](const Rule& rule) { return !rule.scope.from && !rule.scope.to; });
    resources[index].max.push_back({{&source}, {}, {most}});
  }
}

void ScheduleDraft::read_predecessors(Source& source) {
  DraftTable table(*this, source, schemas::kPredecessors);
  const std::size_t job_column = table.require("job");
  const std::size_t before_column = table.require("after");
  const auto lag_column = table.column("lag");
  const auto type_column = table.column("type");
  while (table.next()) {
    const std::vector<std::string> type =
        Title(table.has(type_column) ? table.rows().text(*type_column) : "fs").words();
    if (type.empty() ||
        !(type.back() == "fs" || (type.size() > 1 && type[0] == "finish" && type.back() == "start")))
      table.rows().fail(
          *type_column,
          fmt::format("{} is no link from finish to start, but a predecessor must end before the job starts",
                      quote(table.rows().text(*type_column))));
    precedences.push_back({table.known(before_column, job_names, "job"),
                           table.known(job_column, job_names, "job"),
                           table.has(lag_column) ? table.duration(*lag_column) : 0});
  }
}

void ScheduleDraft::read_durations(Source& source) {
  DraftTable table(*this, source, schemas::kDurations);
  const std::size_t job_column = table.require("job");
  table.names_rows(job_column);
  const std::size_t start_column = table.require("start");
  const std::size_t column = table.require("duration");
  while (table.next()) {
    const auto start = table.when(start_column);
    if (!start) table.rows().fail(start_column, "the start is missing");
    jobs[table.known(job_column, job_names, "job")].durations.push_back(
        {table.origin(), {start, start, {}}, {1.0 * table.duration(column)}});
  }
}

void ScheduleDraft::read_workloads(Source& source) {
  DraftTable table(*this, source, schemas::kWorkloads);
  const std::size_t job_column = table.require("job");
  table.names_rows(job_column);
  const std::size_t resource_column = table.require("resource");
  const std::size_t column = table.require("workload");
  while (table.next()) {
    Job& job = jobs[table.known(job_column, job_names, "job")];
    job.workloads[table.known(resource_column, resource_names, "resource")].push_back(
        {table.origin(), table.scope(), {table.number(column, "a workload")}});
  }
}

void ScheduleDraft::read_risks(Source& source) {
  DraftTable table(*this, source, schemas::kRisks);
  const std::size_t job_column = table.require("job");
  table.names_rows(job_column);
  const auto scenario_column = table.column("scenario");
  const auto risk_column = scenario_column ? table.require("risk") : table.column("risk");
  const std::vector<std::size_t> columns = risk_column ? std::vector{*risk_column} : scenario_columns(table);
  if (columns.empty()) (void)table.require("risk");
  while (table.next()) {
    Rule rule{table.origin(), table.scope()};
    if (table.has(scenario_column))
      rule.scenario = scenario_names.merge(table.name(*scenario_column, "scenario"), source);
    std::size_t count = columns.size();
    while (count > 1 && !table.has(columns[count - 1])) --count;
    rule.values.reserve(count);
    for (std::size_t at = 0; at < count; ++at) rule.values.push_back(table.number(columns[at], "a risk"));
    jobs[table.known(job_column, job_names, "job")].risks.push_back(std::move(rule));
  }
}

void ScheduleDraft::read_seasons(Source& source) {
  DraftTable table(*this, source, schemas::kSeasons);
  const std::size_t name_column = table.require("season");
  std::map<std::string, std::vector<Scope>, std::less<>> listed;
  while (table.next()) listed[std::string(table.name(name_column, "season"))].push_back(table.scope());
  listed.merge(seasons);
  seasons = std::move(listed);
}

void ScheduleDraft::read_exclusions(Source& source) {
  constexpr std::size_t kMostSpans = 20'000'000;
  DraftTable table(*this, source, schemas::kExclusions);
  const std::size_t first_column = table.require("job");
  const std::size_t second_column = table.require("other");
  const auto name_column = table.column("exclusion");
  const auto season_column = table.column("season");
  Names season_names;
  for (const auto& [name, scopes] : seasons) season_names.add(name);
  std::size_t spans = 0;
  while (table.next()) {
    Exclusion exclusion{table.has(name_column) ? std::string(table.name(*name_column, "exclusion"))
                                               : std::to_string(exclusions.size() + 1),
                        table.known(first_column, job_names, "job"),
                        table.known(second_column, job_names, "job"),
                        {table.scope()}};
    if (table.has(season_column)) {
      if (exclusion.during[0].from || exclusion.during[0].to)
        table.rows().fail(*season_column, "give a season or periods, but not both");
      exclusion.during = seasons[season_names.all()[table.known(*season_column, season_names, "season")]];
    }
    spans += exclusion.during.size();
    if (spans > kMostSpans)
      table.rows().fail("the exclusions cover more than the limit of 20 million periods");
    exclusions.push_back(std::move(exclusion));
  }
}

}  // namespace allotter::app
