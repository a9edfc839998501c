#pragma once

#include "schedule/anneal/annealer.hpp"

namespace allotter::schedule {

/// The method `auto`. It searches from `first`, which need not be valid, until it has a proof,
/// it stalls, or time runs out.
void search(const Model& model, const Tables& tables, const Choice& first, Incumbent& incumbent, Pace& pace);

}  // namespace allotter::schedule
