#pragma once

#include <vector>

#include "allotter/cover.hpp"

namespace allotter::cover {

struct Score {
  /// Forbidden pairs add nothing to these.
  double shortfall = 0;
  std::vector<double> completion;
};

/// These use none of the search's code. The problem and the plan must be validated.
Score score(const Problem& problem, Plan plan);
std::vector<Violation> violations_of(const Problem& problem, Plan plan);

}  // namespace allotter::cover
