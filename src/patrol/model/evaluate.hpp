#pragma once

#include <vector>

#include "patrol/model/problem.hpp"

namespace allotter::patrol {

/// One site's part of a plan.
struct Watch {
  Index visits = 0;
  /// In steps, counting the spells before the first visit and after the last.
  double longest_unwatched = 0;
  double utility = 0;
};

/// These use none of the search's code. The problem and the plan must be validated.
std::vector<Watch> watches_of(const Problem& problem, Plan plan);
double utility_of(const Problem& problem, const Plan& plan);
std::vector<Violation> violations_of(const Problem& problem, Plan plan);

}  // namespace allotter::patrol
