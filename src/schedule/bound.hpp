#pragma once

#include <vector>

#include "core/pace.hpp"
#include "schedule/formulation.hpp"

namespace allotter::schedule {

struct Bound {
  double value = -mip::kFree;
  /// No plan with a placement is better than value + its surplus.
  std::vector<double> surplus;

  /// The placements that a plan as good as `choice` could have, and always its own.
  [[nodiscard]] Candidates candidates(const Model& model, const Choice& choice, double objective) const;
};

/// Alpha times the least mean risk of each job.
double simple_bound(const Model& model);

/// Puts prices on the rows, so that each job can choose alone, and improves them by subgradient steps.
/// The quantile is at least the least total among any `rank` scenarios, and so at least the sum of each
/// job's least risk among them. That row is priced too, for the scenarios that are greatest in `guide`.
Bound lagrangian_bound(const Model& model, const Choice& guide, double objective, double until, Pace& pace);

}  // namespace allotter::schedule
