#pragma once

#include <optional>

#include "allotter/patrol.hpp"

namespace allotter::patrol {

/// The utilities of simple ways to patrol, for a result to be compared with.
struct Baselines {
  double greedy;
  double greedy_rate;
  double round;
};

/// Nothing if there is no valid plan, or if the options' limit comes first.
std::optional<Baselines> baselines_of(const Problem& problem, const Options& options);

}  // namespace allotter::patrol
