#pragma once

#include <vector>

#include "core/run/pace.hpp"
#include "schedule/mip/formulation.hpp"

namespace allotter::schedule {

/// A sum is lowered by this share of its terms' sizes, which covers its rounding.
inline constexpr double kRoundingShare = 1e-12;

struct Prices {
  /// A positive price is on a row's upper limit, and a negative one on its lower.
  std::vector<double> of_row;
  /// What any profiles of one period cost together must be at most what their excess does.
  std::vector<double> of_profile;
};

struct Bound {
  double value = -mip::kFree;
  /// No plan with a placement is better than value + its surplus.
  std::vector<double> surplus;

  /// The placements that a plan as good as `choice` could have, and always its own.
  [[nodiscard]] Candidates candidates(const Model& model, const Choice& choice, double objective) const;
};

/// Alpha times the least mean risk of each job.
double simple_bound(const Model& model);

/// The bound that comes of letting each job take its cheapest placement at these prices.
Bound bound_at(const Model& model, const Prices& prices, Pace& pace);

/// A quick first bound, by subgradient steps on the prices. Each period has one quantile cut, which is the
/// best for `guide`.
Bound lagrangian_bound(const Model& model, const Choice& guide, double objective, double until, Pace& pace);

}  // namespace allotter::schedule
