#pragma once

#include <vector>

#include "core/run/pace.hpp"
#include "schedule/mip/formulation.hpp"

/// Lower bounds on the risk by Lagrangian relaxation. Linear cuts (quantile_cuts.hpp) replace the quantile,
/// and the rules move into the objective, so each job just takes its cheapest start, in one pass over the
/// model. Any multipliers give a valid bound. They come from subgradient steps, or from an LP's duals.
namespace allotter::schedule {

/// A sum is lowered by this share of its terms' sizes, which covers its rounding.
inline constexpr double kRoundingShare = 1e-12;

struct Multipliers {
  /// A positive multiplier is for a row's upper limit, and a negative one for its lower.
  std::vector<double> of_row;
  /// A weighted mean of cuts: for any profiles of one period, these add up to at most their excess's cost.
  std::vector<double> of_profile;
};

struct Bound {
  double value = -mip::kFree;
  /// By placement. No plan that uses one is better than `value` plus its reduced cost.
  std::vector<double> reduced_cost;

  /// Reduced-cost fixing: the placements that a plan within `objective` could have, and those of `choice`.
  [[nodiscard]] Candidates candidates(const Model& model, const Choice& choice, double objective) const;
};

/// Keeps the `count` items of least value, in order of that value.
void keep_least(std::vector<Index>& items, std::span<const double> values, std::ptrdiff_t count);

/// Alpha times the least mean risk of each job.
double simple_bound(const Model& model);

/// The bound that comes of letting each job take its cheapest placement at these multipliers.
Bound bound_at(const Model& model, const Multipliers& multipliers, Pace& pace);

/// A quick first bound, by subgradient steps. Each period has one quantile cut: the best for `guide`.
Bound lagrangian_bound(const Model& model, const Choice& guide, double objective, double until, Pace& pace);

}  // namespace allotter::schedule
