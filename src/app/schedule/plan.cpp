#include "app/plan_reader.hpp"
#include "app/schedule/rte.hpp"
#include "app/schedule/tables.hpp"

namespace allotter::app {
namespace {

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
                                 " could be read two ways; say which with `dates=dmy` or `dates=mdy`");
    starts.push_back(source.options().dates == "mdy" ? by_month : by_day);
  }
  return starts[0];
}

}  // namespace

schedule::Plan read_schedule_plan(Source& source, const ScheduleInput& input) {
  const schedule::Problem& problem = input.problem;
  const Names jobs(static_cast<Index>(problem.jobs.size()),
                   [&](Index job) { return problem.jobs[job].name(); });
  auto rows = read_rte_solution(source);
  if (!rows) rows = read_plan(source, "schedule", {"job", "start"}, "start_date");
  schedule::Plan plan;
  for (const PlanRow& row : *rows)
    plan.push_back({resolve(source, row, 0, jobs, "job"), start_of(source, row, input.calendar)});
  return plan;
}

}  // namespace allotter::app
