#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "core/text.hpp"
#include "io/cell.hpp"
#include "io/plan_reader.hpp"
#include "io/rte.hpp"
#include "io/schedule_tables.hpp"

namespace allotter::io {
namespace {

/// The start is the last word, so a name may hold spaces.
std::optional<std::vector<std::string>> name_and_start(const std::string& line) {
  const std::size_t gap = line.find_last_of(" \t");
  if (gap == std::string::npos || !parse_cell(line.substr(gap + 1)).is_number()) return std::nullopt;
  return std::vector{std::string(trimmed(line.substr(0, gap))), line.substr(gap + 1)};
}

/// Nothing if the first line is not a name and a number.
std::optional<std::vector<PlanRow>> read_solution_lines(Source& source) {
  if (source.is_workbook()) return std::nullopt;
  source.start_text();
  std::string text(source.peek_all());
  if (text.find('\n') == std::string::npos) std::ranges::replace(text, '\r', '\n');
  std::erase(text, '\r');
  // A title above a table can look like a name and a number.
  const bool is_table = source.extension() == ".csv" && lower_case(text).find("start") != std::string::npos &&
                        text.find_first_of(",;") != std::string::npos;
  std::istringstream lines(text);
  std::vector<PlanRow> rows;
  std::size_t number = 0;
  for (std::string line; std::getline(lines, line);) {
    const std::string place = fmt::format("line {}", ++number);
    line = std::string(trimmed(line));
    if (line.empty()) continue;
    const auto fields = name_and_start(line);
    if (rows.empty() && (!fields || is_table || (line[0] == '{' && source.extension() != ".txt")))
      return std::nullopt;
    if (!fields) source.fail(place, fmt::format("expected a job and its start, not {}", quote(line)));
    rows.push_back({*fields, place});
  }
  return rows;
}

/// From 0. The start is a period's number or a date, and must agree with a start_date beside it.
Index start_of(const Source& source, const PlanRow& row, const std::optional<Calendar>& calendar) {
  std::vector<Index> starts;
  for (std::size_t field = 1; field < (calendar ? row.fields.size() : 2); ++field) {
    const auto date = calendar ? parse_date(row.fields[field]) : std::nullopt;
    if (!date) {
      if (field == 1) starts.push_back(whole_field(source, row, 1, "start") - 1);
      continue;
    }
    const Index by_day = calendar->period_of(date->day_first.value_or(date->month_first.value_or(0)));
    const Index by_month = date->month_first ? calendar->period_of(*date->month_first) : by_day;
    if (field > 1 && (starts[0] == by_day || starts[0] == by_month)) continue;
    if (field > 1)
      source.fail(row.place, "start and start_date disagree; change both, or remove the column start_date");
    if (by_day != by_month && !source.options().dates)
      source.fail(row.place, quote(row.fields[field]) +
                                 " could be read two ways; say which with --dates dmy or --dates mdy");
    starts.push_back(source.options().dates == "mdy" ? by_month : by_day);
  }
  return starts[0];
}

}  // namespace

schedule::Plan read_schedule_plan(Source& source, const ScheduleInput& input) {
  const schedule::Problem& problem = input.problem;
  const Names jobs(static_cast<Index>(problem.jobs.size()),
                   [&](Index job) { return problem.jobs[job].name(); });
  auto rows = read_solution_lines(source);
  if (!rows) rows = read_plan(source, "schedule", {"job", "start"}, "start_date");
  schedule::Plan plan;
  for (const PlanRow& row : *rows)
    plan.push_back({resolve(source, row, 0, jobs, "job"), start_of(source, row, input.calendar)});
  return plan;
}

void require_solution_names(const Source& source, const schedule::Problem& problem) {
  for (const schedule::Job& job : problem.jobs) {
    const std::string& name = job.name();
    if (!name.empty() && name == trimmed(name) && name.find_first_of("\r\n") == std::string::npos) continue;
    source.fail("Interventions",
                fmt::format("a .txt plan cannot hold the name {}; save it as .csv or .json", quote(name)));
  }
}

std::string to_rte_solution(const Document& document) {
  std::string text;
  for (std::size_t row = 0; row < document.rows; ++row) {
    const std::vector<Field> fields = document.row(row);
    text += fmt::format("{} {}\n", std::get<0>(fields[0]), std::get<1>(fields[1])->to_string());
  }
  return text;
}

}  // namespace allotter::io
