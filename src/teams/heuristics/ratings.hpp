#pragma once

#include "core/run/pace.hpp"
#include "teams/model/model.hpp"
#include "teams/model/record.hpp"

namespace allotter::teams {

/// If each agent is worth the same on every task, this bounds the worst team by the mean, and evens the teams
/// out by swaps. The general search is weak there, since all its matchings are ties.
void split_ratings(const Model& model, Record& record, Pace& pace, double until);

}  // namespace allotter::teams
