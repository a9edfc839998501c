#pragma once

#include "allotter/patrol.hpp"
#include "core/base/lists.hpp"

namespace allotter::patrol {

/// These limit memory: the search has tables by site and time, and by pair of sites.
inline constexpr Index kMostSites = 10'000;
inline constexpr Index kLongestHorizon = 1'000'000;
inline constexpr double kMostSiteTimes = 5e7;
inline constexpr Index kMostAgents = 10'000;

/// Throws InputError on the first fault.
void validate(const Problem& problem, const Plan& plan);

}  // namespace allotter::patrol
