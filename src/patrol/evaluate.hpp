#pragma once

#include <vector>

#include "allotter/patrol.hpp"

namespace allotter::patrol {

/// The search keeps a few numbers for each site at each time, and the travel times of each pair.
inline constexpr Index kMostSites = 10'000;
inline constexpr Index kLongestHorizon = 1'000'000;
inline constexpr double kMostSiteTimes = 5e7;
inline constexpr Index kMostAgents = 10'000;

/// Throws InputError on the first fault.
void validate(const Problem& problem, const Plan& plan);

/// How a plan watches one site.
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
