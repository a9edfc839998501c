#include "schedule/model/evaluate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/base/text.hpp"
#include "schedule/model/problem.hpp"

namespace allotter::schedule {
namespace {

/// The start of each job, where it has a usable one.
using Starts = std::vector<std::optional<Index>>;

Starts starts_of(const Problem& problem, const Plan& plan, std::vector<Violation>& violations, Index& end) {
  const auto periods = std::ssize(problem.scenarios);
  Starts starts(problem.jobs.size());
  std::vector<bool> listed(problem.jobs.size());
  for (const auto& [index, start] : plan) {
    const Job& job = problem.jobs[index];
    const auto add = [&](const char* rule, const std::string& fault) {
      violations.push_back({rule, fmt::format("job {} {}", quote(job.name()), fault)});
    };
    if (listed[index]) {
      add("repeated_job", "starts more than once");
    } else if (start < job.earliest() || start >= job.starts()) {
      add("start_out_of_range",
          fmt::format("starts {}, outside {} to {}", in_period(problem, start),
                      period_name(problem, job.earliest()), period_name(problem, job.starts() - 1)));
    } else if (job.duration(start) > periods - start) {
      add("past_horizon", fmt::format("starts {} and ends after {}{}", in_period(problem, start),
                                      problem.date_of ? "the period from " : "period ",
                                      period_name(problem, static_cast<Index>(periods) - 1)));
    } else {
      starts[index] = start;
      end = std::max(end, start + job.duration(start));
    }
    listed[index] = true;
  }
  for (std::size_t job = 0; job < listed.size(); ++job) {
    if (listed[job]) continue;
    violations.push_back(
        {"missing_job", fmt::format("job {} has no start", quote(problem.jobs[job].name()))});
  }
  return starts;
}

std::vector<std::vector<double>> checked_use(const Problem& problem, const Starts& starts,
                                             std::vector<Violation>& violations) {
  std::vector use(problem.resources.size(), std::vector<double>(problem.scenarios.size()));
  for (std::size_t job = 0; job < starts.size(); ++job) {
    if (!starts[job]) continue;
    for (const auto& load : problem.jobs[job].workloads(*starts[job]))
      use[load.resource][load.period] += load.amount;
  }
  for (std::size_t resource = 0; resource < use.size(); ++resource) {
    const auto& [name, min, max] = problem.resources[resource];
    for (std::size_t period = 0; period < min.size(); ++period) {
      const double used = use[resource][period];
      const bool over = used > max[period] + kTolerance;
      if (!over && used >= min[period] - kTolerance) continue;
      violations.push_back(
          {over ? "resource_maximum" : "resource_minimum",
           fmt::format("resource {} has a workload of {:.10g} {}, {} of {:.10g}", quote(name), used,
                       in_period(problem, period), over ? "over its maximum" : "under its minimum",
                       over ? max[period] : min[period])});
    }
  }
  return use;
}

void check_exclusions(const Problem& problem, const Starts& starts, std::vector<Violation>& violations) {
  for (const Exclusion& exclusion : problem.exclusions) {
    const auto runs = [&](Index job, Index period) {
      return starts[job] && problem.jobs[job].runs(*starts[job], period);
    };
    for (const Index period : exclusion.periods) {
      if (!runs(exclusion.first_job, period) || !runs(exclusion.second_job, period)) continue;
      violations.push_back({"exclusion", fmt::format("jobs {} and {} both run {}, against exclusion {}",
                                                     quote(problem.jobs[exclusion.first_job].name()),
                                                     quote(problem.jobs[exclusion.second_job].name()),
                                                     in_period(problem, period), quote(exclusion.name))});
    }
  }
}

void check_precedences(const Problem& problem, const Starts& starts, std::vector<Violation>& violations) {
  for (const auto& [before, after, lag] : problem.precedences) {
    if (!starts[before] || !starts[after]) continue;
    const Index ready = *starts[before] + problem.jobs[before].duration(*starts[before]) + lag;
    if (*starts[after] >= ready) continue;
    violations.push_back(
        {"precedence",
         fmt::format("job {} starts {}, but it comes after {}, so it can start {} at the earliest",
                     quote(problem.jobs[after].name()), in_period(problem, *starts[after]),
                     quote(problem.jobs[before].name()), in_period(problem, ready))});
  }
}

Risks risks_of(const Problem& problem, const Starts& starts, std::vector<PeriodRisk>& by_period) {
  std::vector<std::vector<double>> totals(problem.scenarios.size());
  for (std::size_t index = 0; index < starts.size(); ++index) {
    const Job& job = problem.jobs[index];
    for (const auto& [period, profile] : job.risks(*starts[index])) {
      std::vector<double>& total = totals[period];
      total.resize(problem.scenarios[period]);
      std::ranges::transform(total, job.profile(profile), total.begin(), std::plus());
    }
  }
  Risks sum;
  for (std::vector<double>& total : totals) {
    PeriodRisk& of_period = by_period.emplace_back();
    if (total.empty()) continue;
    const auto count = static_cast<double>(total.size());
    const double mean = sum_of(total) / count;
    const auto quantile =
        total.begin() + static_cast<std::ptrdiff_t>(std::ceil(count * problem.quantile)) - 1;
    std::ranges::nth_element(total, quantile);
    of_period = {mean, *quantile};
    sum.mean += mean;
    // The mean of equal numbers can round to just under them.
    if (*quantile > std::ranges::min(total)) sum.excess += std::max(*quantile - mean, 0.0);
  }
  const auto periods = static_cast<double>(totals.size());
  return {sum.mean / periods, sum.excess / periods};
}

}  // namespace

Score score(const Problem& problem, const Plan& plan) {
  Score result;
  const Starts starts = starts_of(problem, plan, result.violations, result.end);
  if (result.violations.empty()) result.risks = risks_of(problem, starts, result.by_period);
  result.use = checked_use(problem, starts, result.violations);
  check_exclusions(problem, starts, result.violations);
  check_precedences(problem, starts, result.violations);
  for (const auto& [job, period] : problem.pins) {
    if (starts[job] == period) continue;
    result.violations.push_back(
        {"pin", fmt::format("job {} is pinned to start {}", quote(problem.jobs[job].name()),
                            in_period(problem, period))});
  }
  return result;
}

Evaluation evaluate(const Problem& problem, const Plan& plan) {
  validate(problem, plan);
  Score scored = score(problem, plan);
  Evaluation evaluation{{}, std::move(scored.violations)};
  if (scored.risks)
    evaluation.objective = problem.soonest ? Number(scored.end) : Number(blend(*scored.risks, problem.alpha));
  return evaluation;
}

}  // namespace allotter::schedule
