#pragma once

#include <cmath>

#include "mip/model.hpp"

namespace allotter::mip {

/// How to turn a bound on the conditioned model into one on the original.
struct Scaling {
  double cost_factor = 1;
  /// How far HiGHS's tolerances may have raised its bound, in scaled cost.
  double bound_error = 0;

  [[nodiscard]] double bound_of(double scaled) const {
    // HiGHS has been seen to prune a plan that was better by 2e-9 of the objective.
    return (scaled - 1e-8 * std::abs(scaled) - bound_error) / cost_factor;
  }
};

/// HiGHS's tolerances are absolute, and it errs grossly on a row whose coefficients are far apart. So this
/// scales the costs and the rows by powers of two, and takes from each row what is tiny beside the rest,
/// widening its limits to match. The model becomes a relaxation of itself: its bounds and its proofs of
/// infeasibility hold, but its solutions must be checked.
Scaling condition(Model& model);

/// A continuous column stays in a row if no other coefficient is more than this many times its own.
inline constexpr double kWidestSpan = 0x1p17;

}  // namespace allotter::mip
