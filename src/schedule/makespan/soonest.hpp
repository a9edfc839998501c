#pragma once

#include "core/run/pace.hpp"
#include "schedule/model/record.hpp"

namespace allotter::schedule {

/// Seeks the plan that ends soonest, and a proof. The record's goal must be the end.
void end_soonest(const Model& model, Record& record, Pace& pace);

}  // namespace allotter::schedule
