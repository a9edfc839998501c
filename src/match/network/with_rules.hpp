#pragma once

#include "allotter/match.hpp"
#include "core/run/run.hpp"

namespace allotter::match {

/// The best plan of a problem with any of the rules of rules.hpp, whose pins have no conflict. Of the
/// summary, it sets the status, the reason, and the bound of a run that stopped. With the status `unknown`
/// there is no plan.
Result solve_with_rules(const Problem& problem, Run& run);

}  // namespace allotter::match
