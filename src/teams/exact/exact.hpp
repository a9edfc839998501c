#pragma once

#include "core/run/pace.hpp"
#include "teams/model/model.hpp"

/// Bounds and the proof. bounds.cpp has a bottleneck assignment bound, and a Lagrangian bound with
/// multiplicative weights (Arora, Hazan and Kale, "The Multiplicative Weights Update Method"). A round of
/// either solves one assignment for each pool. mip.cpp has the integer program, which can take exponential
/// time.
namespace allotter::teams {

/// The bottleneck bound: assigns one pool at a time, with all other members of a team at their cheapest.
void bottleneck_bound(const Model& model, Incumbent& incumbent, Run& run);

/// The Lagrangian bound: the worst team costs at least any weighted mean of the teams, which separates by
/// pool. The incumbent must have a plan.
void lagrangian_bound(const Model& model, Incumbent& incumbent, Pace& pace, double until);

/// Asks HiGHS for a plan that costs less than `known`, over the pairs that such a plan could have.
/// It does nothing if those are too many.
void solve_by_mip(const Model& model, double known, Incumbent& incumbent, Pace& pace, double until);

}  // namespace allotter::teams
