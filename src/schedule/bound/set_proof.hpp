#pragma once

#include "schedule/bound/bound.hpp"
#include "schedule/model/record.hpp"

namespace allotter::schedule {

/// Where the sets of jobs that can run together are few, lets each period choose one of them at its exact
/// excess. The LP of that model is nearly tight, however many scenarios there are. It is solved by column
/// generation, and HiGHS then gets the sets that its prices do not rule out.
///
/// `choice` is a valid plan with this objective, and the candidates hold it and every better one.
/// Returns at once if the sets could not be scored in half of the time until `until`.
/// HiGHS gets `first_sets` sets, and then several times as many each time that it finishes without a proof.
void prove_by_sets(const Model& model, const Candidates& candidates, const Choice& choice, double objective,
                   Record& record, double until, Pace& pace, std::size_t first_sets = 2000);

}  // namespace allotter::schedule
