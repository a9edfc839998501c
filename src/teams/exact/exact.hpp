#pragma once

#include "core/run/pace.hpp"
#include "teams/model/model.hpp"
#include "teams/model/record.hpp"

namespace allotter::teams {

/// Asks HiGHS for a plan that costs less than `known`, over the pairs that such a plan could have.
/// It does nothing if those are too many.
void prove(const Model& model, double known, Record& record, Pace& pace, double until);

}  // namespace allotter::teams
