#pragma once

#include "allotter/result.hpp"

namespace allotter {

/// The gap at which a floating-point search counts as proved.
inline constexpr double kProofGap = 1e-6;

double relative_gap(double objective, double bound);

/// For a problem that is proved to have no plan.
Summary infeasible_summary(Sense sense, double seconds, std::string reason);

}  // namespace allotter
