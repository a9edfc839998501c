#pragma once

#include "allotter/match.hpp"
#include "core/run.hpp"

namespace allotter::match {

/// The best plan of a problem without capacities, whose pins have no conflict. Of the summary, it sets the
/// status, the reason, and the bound of a run that stopped.
Result solve_one_to_one(const Problem& problem, Run& run);

}  // namespace allotter::match
