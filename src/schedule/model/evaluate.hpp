#pragma once

#include <optional>
#include <vector>

#include "allotter/schedule.hpp"

namespace allotter::schedule {

/// The running jobs' total risk in one period.
struct PeriodRisk {
  double mean = 0;
  double quantile = 0;
};

struct Score {
  /// Absent unless every job has exactly one start that it can take.
  std::optional<Risks> risks;
  std::vector<Violation> violations;
  /// Empty without `risks`.
  std::vector<PeriodRisk> by_period;
  /// By resource and period.
  std::vector<std::vector<double>> use;
  /// The number of periods until all work has ended.
  Index end = 0;
};

/// Scores a plan from scratch, with none of the search's code. The problem and plan must be validated.
Score score(const Problem& problem, const Plan& plan);

inline double blend(const Risks& risks, double alpha) {
  return alpha * risks.mean + (1 - alpha) * risks.excess;
}

}  // namespace allotter::schedule
