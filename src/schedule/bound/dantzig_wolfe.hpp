#pragma once

#include "schedule/bound/lagrangian.hpp"
#include "schedule/model/incumbent.hpp"

namespace allotter::schedule {

/// A Dantzig-Wolfe decomposition by period: each period chooses one set of jobs that can run together, at its
/// exact excess. Its LP is nearly tight however many scenarios there are, but the sets must be few enough to
/// list. Column generation solves the LP, and HiGHS then gets the sets that reduced costs do not rule out.
///
/// `choice` is a valid plan with this objective, and the candidates hold it and every better one.
/// Returns at once if the sets could not be scored in half of the time until `until`.
/// HiGHS gets `first_sets` sets, and then several times as many each time that it finishes without a proof.
void prove_by_sets(const Model& model, const Candidates& candidates, const Choice& choice, double objective,
                   Incumbent& incumbent, double until, Pace& pace, std::size_t first_sets = 2000);

}  // namespace allotter::schedule
