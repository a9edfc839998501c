#pragma once

#include "mip/model.hpp"

namespace allotter::mip {

/// How to read what HiGHS says of a scaled model.
struct Scaling {
  double cost_factor = 1;
  /// The worth of the costs and coefficients that are too small for HiGHS to see, in scaled cost.
  double unseen = 0;

  [[nodiscard]] double bound_of(double scaled) const { return (scaled - unseen) / cost_factor; }
};

/// HiGHS's tolerances are absolute, and it refuses huge coefficients. This brings the middle cost to about
/// 100, and huge rows down, by powers of two.
Scaling scale(Model& model);

}  // namespace allotter::mip
