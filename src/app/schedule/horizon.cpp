#include <algorithm>

#include "app/schedule/draft.hpp"
#include "schedule/model/job_order.hpp"

namespace allotter::app {
namespace {

bool is_steady(const std::vector<Rule>& rules) {
  return rules.size() == 1 && !rules[0].scope.from && !rules[0].scope.to && !rules[0].scope.start;
}

/// Nothing depends on the period, and nothing but the resources' maximums and the order keeps jobs apart.
bool is_plain_project(const ScheduleDraft& draft) {
  const auto is_plain = [](const ScheduleDraft::Job& job) {
    return !job.latest && !job.deadline && job.durations.empty() &&
           std::ranges::all_of(job.workloads, [](const auto& entry) { return is_steady(entry.second); });
  };
  return draft.exclusions.empty() && std::ranges::all_of(draft.jobs, is_plain) &&
         std::ranges::all_of(draft.resources, [](const auto& resource) { return is_steady(resource.max); });
}

/// The end of a plain project in which each job in turn takes its first free start. The solver's list
/// scheduler cannot serve: it needs a model, whose size depends on the horizon that is being chosen here.
std::int64_t end_of_first_fit(const ScheduleDraft& draft, Index periods) {
  const schedule::JobOrder order(draft.precedences, draft.job_names.all());
  std::map<Index, std::vector<double>> use;
  std::vector<Index> ends(draft.jobs.size());
  for (const Index index : order.sorted()) {
    const ScheduleDraft::Job& job = draft.jobs[index];
    job.origin.source->poll_run();
    const auto is_full = [&](Index period) {
      return std::ranges::any_of(job.workloads, [&](const auto& entry) {
        use[entry.first].resize(periods);
        return use[entry.first][period] + entry.second[0].values[0] >
               draft.resources[entry.first].max[0].values[0];
      });
    };
    Index start = 0;
    for (const schedule::Precedence& link : order.into(index))
      start = std::max(start, ends[link.before] + link.lag);
    const Index duration = job.duration.value_or(1);
    for (Index period = start; period < std::min(start + duration, periods); ++period)
      start = is_full(period) ? period + 1 : start;
    if (duration > periods - start) return periods;
    ends[index] = start + duration;
    for (const auto& [resource, rules] : job.workloads) {
      for (Index period = start; period < ends[index]; ++period) use[resource][period] += rules[0].values[0];
    }
  }
  return std::ranges::max(ends);
}

}  // namespace

std::int64_t room_for_all(const ScheduleDraft& draft, Index first_free) {
  std::vector<std::int64_t> lags(draft.jobs.size());
  for (const schedule::Precedence& link : draft.precedences)
    lags[link.after] = std::max<std::int64_t>(lags[link.after], link.lag);
  std::int64_t in_a_row = 0;
  for (std::size_t job = 0; job < lags.size(); ++job) {
    double longest = draft.jobs[job].duration.value_or(1);
    for (const Rule& rule : draft.jobs[job].durations) longest = std::max(longest, rule.values[0]);
    in_a_row += lags[job] + static_cast<std::int64_t>(longest);
  }
  // The tables grow with the square of that, so a large project gets only a margin over a first plan.
  constexpr std::int64_t kAmplePeriods = 400;
  if (in_a_row > kAmplePeriods && is_plain_project(draft)) {
    const auto periods = static_cast<Index>(std::min<std::int64_t>(in_a_row, kMostPeriods + 1));
    const std::int64_t end = end_of_first_fit(draft, periods);
    in_a_row = std::min(in_a_row, std::max(end + std::min(end, kAmplePeriods), kAmplePeriods));
  }
  return std::max<std::int64_t>(first_free + in_a_row, 1);
}

}  // namespace allotter::app
