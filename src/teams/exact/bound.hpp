#pragma once

#include "core/run/pace.hpp"
#include "teams/model/model.hpp"
#include "teams/model/record.hpp"

namespace allotter::teams {

/// Each pool on its own must be shared out, with every other member at its cheapest: a bottleneck matching.
void bound_by_pools(const Model& model, Record& record, Run& run);

/// The worst team costs at least any weighted mean of the teams, whose least value is one matching a pool.
/// The weights grow on the teams that come out dear. The record must have a plan.
void bound_by_weights(const Model& model, Record& record, Pace& pace, double until);

}  // namespace allotter::teams
