#pragma once

#include <optional>

#include "allotter/match.hpp"
#include "core/run/run.hpp"
#include "match/model/outcome.hpp"

namespace allotter::match {

/// The best plan of a problem without capacities, whose pins have no conflict. Of the summary, it sets the
/// status, the reason, and the bound of a run that stopped.
Result solve_one_to_one(const Problem& problem, Run& run, Precision precision = Precision::exact);

/// The same for small capacities or needs on one side of a matrix, with a row or column for each place.
/// Nothing if the problem is not of that kind, or has no plan.
std::optional<Result> solve_by_places(const Problem& problem, Run& run);

/// Sorts the plan, and makes it the identity if that has the same values agent by agent. Users expect that
/// of a constant matrix.
void tidy_plan(const Problem& problem, Plan& plan);

}  // namespace allotter::match
