#include "app/schedule/document.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ranges>

#include "app/schedule/rte.hpp"
#include "core/run/summary.hpp"
#include "schedule/model/evaluate.hpp"
#include "schedule/model/problem.hpp"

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
            // A milestone is reached as the work before it ends.
            const bool is_milestone = end == start && !input.problem.precedences.empty();
            const std::string last = !fits ? ""
                                     : is_milestone && start == 0
                                         ? input.calendar->first_date(0)
                                         : input.calendar->last_date(static_cast<Index>(end) - 1);
            fields.emplace_back(fits && !is_milestone ? input.calendar->first_date(start) : last);
            fields.emplace_back(last);
            return fields;
          }};
}

/// Every start of the plan must be one of its job's.
Index end_of(const schedule::Problem& problem, const schedule::Plan& plan) {
  Index end = 0;
  for (const auto& [job, start] : plan) end = std::max(end, start + problem.jobs[job].duration(start));
  return end;
}

/// "All work ends in period 7", or on its date.
std::string end_in_words(const ScheduleInput& input, const schedule::Plan& plan) {
  const Index end = end_of(input.problem, plan);
  return "All work ends " +
         (input.calendar ? "on " + input.calendar->last_date(end - 1) : fmt::format("in period {}", end));
}

/// For a plan whose end came first.
std::string second_place_risk(const schedule::Problem& problem, const schedule::Result& result) {
  const double risk = schedule::blend(result.risks, problem.alpha);
  if (!result.risk_bound) return fmt::format("Risk: {:.7g}.", risk);
  return relative_gap(risk, *result.risk_bound) <= kProofGap
             ? fmt::format("Risk: {:.7g}, proved the least of any plan that ends as soon.", risk)
             : fmt::format("Risk: {:.7g}. No plan that ends as soon can beat {:.7g}.", risk,
                           *result.risk_bound);
}

/// A limit of 0 that comes and goes is likely a planner's way to write days off.
bool has_closed_days(const ScheduleInput& input) {
  return input.calendar && input.calendar->length().kind == PeriodLength::Kind::days &&
         input.calendar->length().days == 1 &&
         std::ranges::any_of(input.problem.resources, [](const schedule::Resource& resource) {
           return std::ranges::min(resource.max) == 0 && std::ranges::max(resource.max) > 0;
         });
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
  if (result.summary.objective) json.key("last_period").value(end_of(input.problem, result.plan));
  if (input.problem.soonest && result.summary.objective) {
    json.key("risk").value(schedule::blend(result.risks, input.problem.alpha));
    json.key("risk_bound").value(schedule::has_risks(input.problem) ? result.risk_bound : 0);
  }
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

constexpr std::size_t kMostJobs = 5000;
constexpr std::size_t kMostLinks = 20'000;
constexpr std::size_t kMostResources = 60;
constexpr std::size_t kMostColumns = 800;

/// One period of each run of `stride`: the one where `key` is greatest.
template <class Key>
std::vector<std::size_t> peak_periods(std::size_t periods, std::size_t stride, Key key) {
  std::vector<std::size_t> peaks;
  for (std::size_t period = 0; period < periods; ++period) {
    if (period % stride == 0) peaks.push_back(period);
    if (key(period) > key(peaks.back())) peaks.back() = period;
  }
  return peaks;
}

void write_jobs(ValueWriter& json, const schedule::Problem& problem, schedule::Plan plan) {
  std::ranges::stable_sort(plan, {}, &schedule::Start::period);
  std::vector<Index> row_of(problem.jobs.size(), kNone);
  json.key("all_jobs").value(plan.size());
  json.key("jobs").array([&] {
    Index row = 0;
    for (std::size_t at = 0; at < plan.size(); at += plan.size() / kMostJobs + 1) {
      const auto [index, start] = plan[at];
      const schedule::Job& job = problem.jobs[index];
      const Index last = job.starts() - 1;
      json.tuple(label(job.name()), start, job.duration(start), job.earliest(),
                 std::int64_t{last} + job.duration(last));
      row_of[index] = row++;
    }
  });
  json.key("links").array([&] {
    for (const auto& [before, after, lag] : problem.precedences | std::views::take(kMostLinks)) {
      if (row_of[before] != kNone && row_of[after] != kNone) json.tuple(row_of[before], row_of[after]);
    }
  });
}

}  // namespace

Document schedule_document(const ScheduleInput& input, const schedule::Result& result,
                           const FrontierPoints* frontier) {
  const schedule::Problem& problem = input.problem;
  Document document(job_rows(input, result.plan));
  document.objective_title = problem.soonest ? "Last period" : "Risk";
  document.summary = result.summary;
  document.own_format = to_rte_solution;
  document.details = [&, frontier](ValueWriter& json) {
    write_schedule_details(json, input, result, frontier);
  };
  if (result.summary.status == Status::infeasible && has_closed_days(input))
    document.remarks.emplace_back(
        "A job runs without a break. To let it pause on weekends and holidays, make the step 'working day'.");
  if (!result.summary.objective) return document;
  if (problem.soonest && input.calendar) document.remarks.push_back(end_in_words(input, result.plan) + '.');
  if (!schedule::has_risks(problem)) {
    if (!problem.soonest)
      document.plain_answer =
          "No risks were given, so any valid plan will do. " + end_in_words(input, result.plan);
    return document;
  }
  if (problem.soonest) document.remarks.push_back(second_place_risk(problem, result));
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

void draw_schedule(ValueWriter& json, const ScheduleInput& input, const schedule::Frontier& found) {
  const schedule::Problem& problem = input.problem;
  const schedule::Score scored = schedule::score(problem, found.result.plan);
  // Where the risk does not spread the jobs, the rest of the horizon is empty.
  const bool has_risks = schedule::has_risks(problem);
  const std::size_t periods =
      has_risks && !problem.soonest ? problem.scenarios.size() : std::max(scored.end, 1);
  const std::size_t stride = (periods + kMostColumns - 1) / kMostColumns;
  json.key("periods").value(periods);
  json.key("stride").value(stride);
  json.key("quantile").value(problem.quantile);
  json.key("has_risks").value(has_risks);
  if (input.calendar) {
    json.key("days").array([&] {
      for (std::size_t period = 0; period <= periods; ++period)
        json.value(input.calendar->first_day(static_cast<Index>(period)));
    });
  }
  write_jobs(json, problem, found.result.plan);
  json.key("risk").array([&] {
    for (const std::size_t period :
         peak_periods(periods, stride, [&](std::size_t at) { return scored.by_period[at].quantile; }))
      json.tuple(chart_rounded(scored.by_period[period].mean),
                 chart_rounded(scored.by_period[period].quantile));
  });
  json.key("all_resources").value(problem.resources.size());
  std::size_t index = 0;
  json.key("resources")
      .objects(std::span(problem.resources).first(std::min(problem.resources.size(), kMostResources)),
               [&](const schedule::Resource& resource) {
                 const std::vector<double>& use = scored.use[index++];
                 json.key("name").value(label(resource.name));
                 json.key("use").array([&] {
                   for (const std::size_t period : peak_periods(
                            periods, stride, [&](std::size_t at) { return use[at] - resource.max[at]; }))
                     json.tuple(chart_rounded(use[period]), chart_rounded(resource.min[period]),
                                chart_rounded(resource.max[period]));
                 });
               });
  json.key("frontier").array([&] {
    for (const auto& [alpha, point] : found.points) json.tuple(alpha, point.risks.mean, point.risks.excess);
  });
  json.key("own").tuple(problem.alpha, found.result.risks.mean, found.result.risks.excess);
}

}  // namespace allotter::app
