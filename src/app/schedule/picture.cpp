#include <algorithm>
#include <ranges>

#include "app/schedule/document.hpp"
#include "schedule/model/evaluate.hpp"
#include "schedule/model/problem.hpp"

namespace allotter::app {
namespace {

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
