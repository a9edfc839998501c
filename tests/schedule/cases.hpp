#pragma once

#include <functional>
#include <optional>

#include "allotter/schedule.hpp"
#include "core/numbers/random.hpp"

namespace allotter::schedule::checks {

inline Job tiny_job(const std::string& name, const Problem& problem, double scale, double outlier,
                    Random& random) {
  const auto periods = static_cast<Index>(problem.scenarios.size());
  std::vector<Index> durations(1 + random.below(periods));
  for (Index& duration : durations) duration = 1 + random.below(3);
  durations[0] = std::min(durations[0], periods);
  Job job(name, durations, random.chance(0.15) ? random.below(static_cast<Index>(durations.size())) : 0);
  const bool is_flat = random.chance(0.15);
  for (Index start = 0; start < job.starts(); ++start) {
    for (Index period = start; period < std::min(start + durations[start], periods); ++period) {
      std::vector<double> risk(problem.scenarios[period], scale * (random.below(12) - 2));
      for (double& value : risk) value = is_flat ? value : scale * (random.below(20) - 4);
      if (outlier > 0 && random.chance(0.2)) risk[0] = outlier;
      if (random.chance(0.9)) job.add_risk(start, period, risk);
      for (Index resource = 0; resource < std::ssize(problem.resources); ++resource) {
        const bool is_outlier = outlier > 0 && random.chance(0.05);
        job.add_workload(start, period, resource, is_outlier ? outlier : 0.1 * (random.below(14) - 1));
      }
    }
  }
  return job;
}

/// With ties, negative risks, resource minimums, pins, and durations that depend on the start. Some risks and
/// workloads are `outlier`, unless that is 0.
inline Problem tiny_problem(Random& random, Index most_scenarios = 6, double outlier = 0) {
  Problem problem;
  const Index periods = 2 + random.below(4);
  for (Index period = 0; period < periods; ++period)
    problem.scenarios.push_back(1 + random.below(most_scenarios));
  problem.alpha = random.pick(std::vector{0.0, 0.3, 0.5, 0.5, 1.0});
  problem.quantile = random.pick(std::vector{0.1, 0.5, 0.7, 0.8, 1.0});
  for (Index count = random.below(3); count > 0; --count) {
    Resource& resource = problem.resources.emplace_back(Resource{"r" + std::to_string(count), {}, {}});
    for (Index period = 0; period < periods; ++period) {
      resource.min.push_back(random.chance(0.2) ? 0.1 * random.below(6) : -1);
      resource.max.push_back(0.1 * (12 + random.below(25)));
    }
  }
  const double scale = random.pick(std::vector{1e-7, 1.0, 1.0, 1e7});
  const Index jobs = 1 + random.below(5);
  for (Index job = 0; job < jobs; ++job)
    problem.jobs.push_back(tiny_job("j" + std::to_string(job), problem, scale, outlier, random));
  for (Index count = random.below(3); count > 0; --count) {
    problem.exclusions.push_back(
        {"e", random.below(jobs), random.below(jobs), {random.below(periods), random.below(periods)}});
  }
  if (random.chance(0.2)) problem.pins.push_back({random.below(jobs), random.below(2)});
  return problem;
}

/// Calls visit(plan, objective) for every valid plan.
inline void for_each_valid_plan(const Problem& problem,
                                const std::function<void(const Plan&, double)>& visit) {
  Plan plan;
  for (Index job = 0; job < std::ssize(problem.jobs); ++job) plan.push_back({job, 0});
  for (std::size_t job = 0; job < plan.size();) {
    if (const Evaluation scored = evaluate(problem, plan); scored.valid())
      visit(plan, scored.objective->to_double());
    for (job = 0; job < plan.size() && ++plan[job].period == problem.jobs[job].starts(); ++job)
      plan[job].period = 0;
  }
}

inline std::optional<double> brute_force(const Problem& problem) {
  std::optional<double> best;
  for_each_valid_plan(
      problem, [&](const Plan&, double objective) { best = std::min(best.value_or(objective), objective); });
  return best;
}

}  // namespace allotter::schedule::checks
