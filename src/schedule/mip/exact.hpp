#pragma once

#include "mip/solve.hpp"
#include "schedule/mip/formulation.hpp"
#include "schedule/model/incumbent.hpp"

namespace allotter::schedule {

/// Solves the formulation, and lets the incumbent consider each solution.
mip::Outcome solve_into(Incumbent& incumbent, const Formulation& formulation, mip::Request request,
                        Pace& pace);

/// Seeks any valid plan, or a proof that there is none: by SAT if there are precedences, and else by MIP.
void decide_feasibility(const Model& model, Incumbent& incumbent, double until, Pace& pace);

/// Enumeration: scores every choice among the candidates, if they are few. Returns whether it did.
bool try_every_choice(const Candidates& candidates, Incumbent& incumbent, Pace& pace);

}  // namespace allotter::schedule
