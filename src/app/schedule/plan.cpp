#include <fmt/format.h>

#include <algorithm>

#include "app/plan_reader.hpp"
#include "app/schedule/rte.hpp"
#include "app/schedule/tables.hpp"

namespace allotter::app {
namespace {

enum PlanField : std::uint8_t { kJob, kStart, kStartDate, kEnd, kEndDate };

std::optional<WrittenTime> date_in(const std::string& text, const Source& source) {
  const Cell number = parse_cell(text);
  const auto time = number.is_number() ? time_of_number(number.real, &source) : parse_time(text);
  return time && time->has_date() ? time : std::nullopt;
}

/// The field that holds a date which, in no order of its parts, lies in the period beside it.
std::optional<PlanField> edited_date(const PlanRow& row, const Calendar& calendar, const Source& source) {
  for (const auto& [number, date] : {std::pair(kStart, kStartDate), {kEnd, kEndDate}}) {
    const auto written = date < row.fields.size() ? date_in(row.fields[date], source) : std::nullopt;
    if (!written || row.fields[number] == row.fields[date]) continue;
    // A milestone ends before it starts, and bears one date for both.
    if (row.fields[kStartDate] == row.fields[kEndDate] &&
        parse_cell(row.fields[kEnd]).real + 1 == parse_cell(row.fields[kStart]).real &&
        parse_cell(row.fields[kEnd]).is_number())
      continue;
    const Cell period = parse_cell(trimmed(row.fields[number]));
    const auto other = date_in(row.fields[number], source);
    const auto agrees = [&](std::optional<Index> day) {
      const auto is_same = [&](std::optional<Index> one) {
        return one && calendar.period_of(*one) == calendar.period_of(*day);
      };
      return day && !calendar.is_off(*day) &&
             (other ? std::ranges::any_of(other->days, is_same)
                    : calendar.period_of(*day) + 1 == period.real);
    };
    if ((other || period.is_number()) && std::ranges::none_of(written->days, agrees)) return date;
  }
  return std::nullopt;
}

void require_dates(Source& source, const std::vector<PlanRow>& rows, const Calendar& calendar,
                   bool is_result) {
  const auto is_edited = [&](const PlanRow& row) { return edited_date(row, calendar, source).has_value(); };
  if (is_result && rows.size() > 1 && std::ranges::all_of(rows, is_edited))
    return source.note("its dates are those of another calendar, so only its periods were read");
  const auto edited = std::ranges::find_if(rows, is_edited);
  if (edited == rows.end()) return;
  source.fail(edited->place,
              fmt::format("{0} and {0}_date disagree; change both, or remove the column {0}_date",
                          edited_date(*edited, calendar, source) == kStartDate ? "start" : "end"));
}

}  // namespace

std::vector<std::string> written_starts(Source& source) {
  auto rows = read_rte_solution(source);
  if (!rows) rows = read_plan(source, "schedule", {"job", "start"}, {"start_date", "end", "end_date"});
  std::vector<std::string> starts(rows->size());
  std::ranges::transform(*rows, starts.begin(), [](const PlanRow& row) { return row.fields[kStart]; });
  return starts;
}

schedule::Plan read_schedule_plan(Source& source, const ScheduleInput& input) {
  const auto& [problem, calendar] = input;
  const Names jobs(static_cast<Index>(problem.jobs.size()),
                   [&](Index job) { return input.problem.jobs[job].name(); });
  auto rows = read_rte_solution(source);
  const bool is_result = !rows && holds_json(source);
  if (!rows) rows = read_plan(source, "schedule", {"job", "start"}, {"start_date", "end", "end_date"});
  if (calendar) require_dates(source, *rows, *calendar, is_result);
  const auto start_date = [&](const PlanRow& row) {
    const bool is_period =
        parse_cell(row.fields[kStart]).is_number() &&
        parse_cell(row.fields[kStart]).real <= static_cast<double>(input.problem.scenarios.size());
    return input.calendar && !is_period ? date_in(row.fields[kStart], source) : std::nullopt;
  };
  DateOrder order(source.options().dates);
  for (const PlanRow& row : *rows) {
    if (const auto date = start_date(row)) order.observe(*date);
  }
  schedule::Plan plan;
  for (const PlanRow& row : *rows) {
    const auto date = start_date(row);
    if (date && !order.day_of(*date)) source.fail(row.place, order.doubt_about(*date));
    if (date && calendar->is_off(*order.day_of(*date)))
      source.fail(row.place, fmt::format("{} is not a working day", date_text(*order.day_of(*date))));
    plan.push_back(
        {resolve(source, row, kJob, jobs, "job"),
         date ? calendar->period_of(*order.day_of(*date)) : whole_field(source, row, kStart, "start") - 1});
  }
  return plan;
}

}  // namespace allotter::app
