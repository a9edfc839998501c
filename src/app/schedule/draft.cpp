#include "app/schedule/draft.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "app/plan_reader.hpp"
#include "core/constants.hpp"
#include "io/bytes/unicode.hpp"
#include "io/table/cell_checks.hpp"
#include "io/table/table.hpp"
#include "io/table/totals.hpp"

namespace allotter::app {
namespace {

const Titles kJobTitles{"job", "intervention", "task", "name"};

/// One of the planner's tables, with the columns that they all may have.
class DraftTable : public Table {
 public:
  DraftTable(ScheduleDraft& draft, Source& source, const Titles& keys)
      : Table(source, "", keys), draft_(draft) {
    pass_over({"note", "comment", "remark", "description"});
  }

  void find_scope(bool has_start) {
    period_ = find({"period", "date", "day", "week"}, {"event_date"});
    from_ = find({"from"});
    to_ = find({"to", "until"});
    if (has_start) start_ = find({"start"});
  }

  void refuse_mistyped(const std::vector<std::string>& titles) const {
    for (const std::size_t column : other_columns()) {
      const std::string_view title = rows().cells()[column];
      const std::string hint = title.size() > 3 ? did_you_mean(title, titles) : "";
      if (!hint.empty())
        rows().fail(column, fmt::format("the column {} would not be read{}", quote(title), hint));
    }
  }

  [[nodiscard]] bool has(std::optional<std::size_t> column) const {
    return column && !rows().cells()[*column].empty();
  }
  [[nodiscard]] Origin origin(std::optional<std::size_t> column = {}) const {
    return {&rows().source(), rows().line(), column};
  }
  [[nodiscard]] double number(std::size_t column, std::string_view what) const {
    return number_cell(rows(), column, what, -kLargestNumber, kLargestNumber);
  }
  [[nodiscard]] Index duration(std::size_t column) const {
    return static_cast<Index>(integer_cell(rows(), column, "a duration", 0, 1'000'000'000));
  }

  [[nodiscard]] std::string_view name(std::size_t column, std::string_view kind) const {
    (void)rows().name(column, kind);
    return as_saved(rows(), column);
  }

  [[nodiscard]] Index known(std::size_t column, const Names& names, std::string_view kind) const {
    return resolve(rows().source(),
                   {{std::string(name(column, kind))}, rows().source().place(rows().line(), column)}, 0,
                   names, kind);
  }

  std::optional<std::size_t> when(std::optional<std::size_t> column) {
    if (!has(column)) return std::nullopt;
    const std::string_view text = rows().cells()[*column];
    When typed{origin(column), 0, parse_time(text)};
    if (typed.date && !typed.date->has_date()) typed.date.reset();
    if (!typed.date && Rows::kind_of(text) == Cell::Kind::word)
      rows().fail(*column,
                  fmt::format("{} is neither a period's number nor a date such as 2027-03-01", quote(text)));
    if (!typed.date)
      typed.number = static_cast<Index>(integer_cell(rows(), *column, "a period", 0, 1'000'000'000));
    draft_.whens.push_back(typed);
    return draft_.whens.size() - 1;
  }

  Scope scope() {
    if (has(period_) && (has(from_) || has(to_)))
      rows().fail(*period_, "give a period, or from and to, but not both");
    const auto period = when(period_);
    return {period ? period : when(from_), period ? period : when(to_), when(start_)};
  }

 private:
  ScheduleDraft& draft_;
  std::optional<std::size_t> period_;
  std::optional<std::size_t> from_;
  std::optional<std::size_t> to_;
  std::optional<std::size_t> start_;
};

Index days_in_step(const Rows& rows, std::size_t column) {
  const std::string word = lower_case(rows.cells()[column]);
  if (word == "day" || word == "week") return word == "day" ? 1 : 7;
  return static_cast<Index>(integer_cell(rows, column, "the step, if it is not day or week,", 1, 366));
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
  const std::vector<std::string> known{"periods", "first", "last", "step", "alpha", "quantile"};
  DraftTable table(*this, source, {"setting", "value"});
  const std::size_t key_column = table.require({"setting", "name", "key"});
  const std::size_t column = table.require({"value"}, {"value"});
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
    if (key == "first") first = table.when(column);
    if (key == "last") last = table.when(column);
    if (key == "step") days_a_period = days_in_step(rows, column);
    if (key == "alpha") alpha = number_cell(rows, column, "alpha", 0, 1);
    if (key == "quantile") quantile = number_cell(rows, column, "the quantile", 1e-300, 1);
  }
}

void ScheduleDraft::read_resources(Source& source) {
  DraftTable table(*this, source, {"resource", "max", "maximum", "capacity"});
  const std::size_t name_column = table.require({"resource", "name"});
  const std::size_t max_column = table.require({"max", "maximum", "capacity", "available"});
  const auto min_column = table.find({"min", "minimum"});
  table.find_scope(false);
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

void ScheduleDraft::read_jobs(Source& source) {
  DraftTable table(*this, source, {"job", "duration"});
  const std::size_t name_column = table.require(kJobTitles);
  const std::size_t duration_column = table.require({"duration", "length"});
  const auto earliest = table.find({"earliest", "earliest start"});
  const auto latest = table.find({"latest", "latest start"});
  const auto deadline = table.find({"deadline", "latest end", "due", "due date"});
  const auto risk = table.find({"risk"});
  std::vector<std::pair<Index, std::size_t>> workloads;
  for (const std::size_t column : table.other_columns()) {
    const auto& names = resource_names.all();
    const auto named = std::ranges::find(names, name_key(table.rows().cells()[column]), name_key);
    if (named != names.end()) workloads.emplace_back(named - names.begin(), table.take(column, "workload"));
  }
  for (const std::size_t column : table.other_columns()) {
    const std::string_view title = table.rows().cells()[column];
    if (means(title, "after"))
      table.rows().fail(
          column,
          fmt::format(
              "{} gives an order of jobs, which Allotter cannot keep; to plan without it, give `ignore={}`",
              quote(title), printable(title)));
  }
  table.refuse_mistyped({"earliest", "latest", "deadline", "risk"});
  table.refuse_mistyped(resource_names.all());
  table.names_rows(name_column);
  while (table.next()) {
    const std::string_view name = table.name(name_column, "job");
    if (job_names.merge(name, source) < std::ssize(jobs))
      table.rows().fail(name_column, fmt::format("the job {} is listed twice", quote(name)));
    Job& job = jobs.emplace_back(
        Job{table.origin(), {}, table.when(earliest), table.when(latest), table.when(deadline)});
    if (table.has(duration_column)) job.duration = table.duration(duration_column);
    if (table.has(risk)) job.risks.push_back({table.origin(), {}, {table.number(*risk, "a risk")}});
    for (const auto& [resource, column] : workloads) {
      if (table.has(column))
        job.workloads[resource].push_back({table.origin(), {}, {table.number(column, "a workload")}});
    }
  }
}

void ScheduleDraft::read_durations(Source& source) {
  DraftTable table(*this, source, {"job", "duration"});
  const std::size_t job_column = table.require(kJobTitles);
  table.names_rows(job_column);
  const std::size_t start_column = table.require({"start"});
  const std::size_t column = table.require({"duration", "length"});
  while (table.next()) {
    const auto start = table.when(start_column);
    if (!start) table.rows().fail(start_column, "the start is missing");
    jobs[table.known(job_column, job_names, "job")].durations.push_back(
        {table.origin(), {start, start, {}}, {1.0 * table.duration(column)}});
  }
}

void ScheduleDraft::read_workloads(Source& source) {
  DraftTable table(*this, source, {"job", "resource"});
  const std::size_t job_column = table.require(kJobTitles);
  table.names_rows(job_column);
  const std::size_t resource_column = table.require({"resource"});
  const std::size_t column = table.require({"workload", "amount", "value", "load"});
  table.find_scope(true);
  while (table.next()) {
    Job& job = jobs[table.known(job_column, job_names, "job")];
    job.workloads[table.known(resource_column, resource_names, "resource")].push_back(
        {table.origin(), table.scope(), {table.number(column, "a workload")}});
  }
}

void ScheduleDraft::read_risks(Source& source) {
  DraftTable table(*this, source, {"job", "risk", "period", "scenario"});
  const std::size_t job_column = table.require(kJobTitles);
  table.names_rows(job_column);
  table.find_scope(true);
  const auto scenario_column = table.find({"scenario"});
  const auto risk_column = scenario_column ? table.require({"risk", "value"}) : table.find({"risk", "value"});
  const std::vector<std::size_t> columns = risk_column ? std::vector{*risk_column} : scenario_columns(table);
  if (columns.empty()) table.require({"risk"});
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
  DraftTable table(*this, source, {"season", "period", "from"});
  const std::size_t name_column = table.require({"season", "name"});
  table.find_scope(false);
  std::map<std::string, std::vector<Scope>, std::less<>> listed;
  while (table.next()) listed[std::string(table.name(name_column, "season"))].push_back(table.scope());
  listed.merge(seasons);
  seasons = std::move(listed);
}

void ScheduleDraft::read_exclusions(Source& source) {
  constexpr std::size_t kMostSpans = 20'000'000;
  DraftTable table(*this, source, {"job", "other", "job 1", "job 2", "first", "second", "season"});
  const std::size_t first_column = table.require({"job", "job 1", "job a", "first", "first job"});
  const std::size_t second_column =
      table.require({"other", "other job", "job 2", "job b", "second", "second job"});
  const auto name_column = table.find({"exclusion", "name"});
  const auto season_column = table.find({"season"});
  table.find_scope(false);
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
