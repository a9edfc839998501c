#pragma once

#include "core/run/pace.hpp"
#include "schedule/model/incumbent.hpp"

/// The resource-constrained project scheduling problem (RCPSP). A genetic algorithm finds short plans at any
/// size, and takes turns with clause learning, which improves or proves them while its clauses fit in memory.
/// The first bound is the critical path, or the time that the busiest resource needs for its work.
namespace allotter::schedule {

/// Seeks the plan that ends soonest, and a proof. The incumbent's goal must be the end.
void minimise_makespan(const Model& model, Incumbent& incumbent, Pace& pace);

}  // namespace allotter::schedule
