#include "app/schedule/document.hpp"

#include <fmt/format.h>

#include "app/schedule/rte.hpp"

namespace allotter::app {
namespace {

using FrontierPoints = std::vector<schedule::FrontierPoint>;

Sheet job_rows(const ScheduleInput& input, const schedule::Plan& plan) {
  std::vector<std::string> columns{"job", "start", "end"};
  if (input.calendar) columns.insert(columns.end(), {"start_date", "end_date"});
  return {columns, plan.size(), [&](std::size_t row) {
            const auto [index, start] = plan[row];
            const schedule::Job& job = input.problem.jobs[index];
            const bool can_start = start >= 0 && start < job.starts();
            const std::int64_t end = can_start ? std::int64_t{start} + job.duration(start) : 0;
            std::vector<Field> fields{job.name(), Number(start + 1),
                                      can_start ? std::optional<Number>(end) : std::nullopt};
            if (!input.calendar) return fields;
            const bool fits = can_start && end <= std::ssize(input.problem.scenarios);
            fields.emplace_back(fits ? input.calendar->first_date(start) : "");
            fields.emplace_back(fits ? input.calendar->last_date(static_cast<Index>(end) - 1) : "");
            return fields;
          }};
}

void write_risks(ValueWriter& json, double alpha, const schedule::Result& result) {
  json.key("alpha").value(alpha);
  if (!result.summary.objective) return;
  json.key("mean_risk").value(result.risks.mean);
  json.key("excess").value(result.risks.excess);
}

void write_schedule_details(ValueWriter& json, const ScheduleInput& input, const schedule::Result& result,
                            const FrontierPoints* frontier) {
  write_risks(json, input.problem.alpha, result);
  json.key("quantile").value(input.problem.quantile);
  if (!result.phases.empty()) {
    json.key("phases").objects(result.phases, [&](const schedule::Phase& phase) {
      json.key("name").value(phase.name);
      json.key("seconds").value(phase.seconds);
      json.key("objective").value(phase.objective);
    });
  }
  if (frontier == nullptr) return;
  json.key("frontier").objects(*frontier, [&](const schedule::FrontierPoint& point) {
    write_risks(json, point.alpha, point.result);
    json.key("status").value(to_string(point.result.summary.status));
    json.key("objective").value(point.result.summary.objective);
    json.key("bound").value(point.result.summary.bound);
    write_plan(json.key("plan"), job_rows(input, point.result.plan));
  });
}

}  // namespace

Document schedule_document(const ScheduleInput& input, const schedule::Result& result,
                           const FrontierPoints* frontier) {
  const schedule::Problem& problem = input.problem;
  Document document(job_rows(input, result.plan));
  document.objective_title = "Risk";
  document.summary = result.summary;
  document.own_format = to_rte_solution;
  document.details = [&, frontier](ValueWriter& json) {
    write_schedule_details(json, input, result, frontier);
  };
  if (!result.summary.objective) return document;
  document.remarks.push_back(fmt::format(
      "That is {:g} × the mean risk {:.7g} + {:g} × the excess {:.7g} at quantile {:g}.", problem.alpha,
      result.risks.mean, 1 - problem.alpha, result.risks.excess, problem.quantile));
  for (const auto& [name, seconds, objective] : result.phases)
    document.remarks.push_back(
        fmt::format("After the {} phase: {:.10g} at {:.2f} s.", name, objective, seconds));
  if (frontier == nullptr || frontier->empty()) return document;
  std::string table = "\nalpha     mean risk        excess  (--json has each plan)";
  for (const auto& [alpha, point] : *frontier)
    table += fmt::format("\n{:5g}  {:12.7g}  {:12.7g}", alpha, point.risks.mean, point.risks.excess);
  document.remarks.push_back(table);
  return document;
}

}  // namespace allotter::app
