#pragma once

#include "schedule/anneal/annealer.hpp"

namespace allotter::schedule {

/// The method `auto`. It searches from `first`, which need not be valid, until the record is settled,
/// the search stalls, or the time comes.
void search(const Model& model, const Tables& tables, const Choice& first, Record& record, Pace& pace);

}  // namespace allotter::schedule
