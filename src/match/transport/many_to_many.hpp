#pragma once

#include "allotter/match.hpp"
#include "core/run/run.hpp"

namespace allotter::match {

/// The `best` best plans of any problem whose pins have no conflict, as least flows in exact integers.
/// Of the summary, it sets the status and the reason. The plans are not scored.
Result solve_many_to_many(const Problem& problem, Index best, Run& run);

}  // namespace allotter::match
