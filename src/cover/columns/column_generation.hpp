#pragma once

#include "core/numbers/random.hpp"
#include "core/run/pace.hpp"
#include "cover/model/model.hpp"

/// The method `auto`: Lagrangian relaxation and column generation, with a team for a task as a column, as in
/// Lu and Chen, "A New Exact Algorithm for the Weapon-Target Assignment Problem". Local search gives a plan.
/// Subgradient steps or the smoothed dual give first prices, and the master LP makes them optimal. A better
/// plan can then hold only teams whose reduced cost is under the gap, so a MIP over those ends the proof.
/// Only that MIP and the pricing can take exponential time.
namespace allotter::cover {

/// Begins from teams that may be partial, and always leaves a plan and a bound in the incumbent. It ends when
/// the gap is closed, the search stalls, or the pace ends.
void search(const Model& model, const Teams& first, Incumbent& incumbent, int threads, Random random,
            Pace& pace);

/// The same, without the dynamic program for a handful of copies. Tests turn the local search off, since it
/// would find a small case's optimum and so hide a false bound.
void decompose(const Model& model, const Teams& first, Incumbent& incumbent, int threads, Random random,
               Pace& pace, bool searches_locally = true);

}  // namespace allotter::cover
