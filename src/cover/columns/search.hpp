#pragma once

#include "core/numbers/random.hpp"
#include "core/run/pace.hpp"
#include "cover/model/model.hpp"

namespace allotter::cover {

/// The method `auto` on one model, from teams that may be partial. It always leaves a plan and a bound in
/// the record, and ends when that is settled, the search stalls, or the pace ends.
void search(const Model& model, const Teams& first, Record& record, int threads, Random random, Pace& pace);

/// The same, without the shortcut for a handful of agents.
void decompose(const Model& model, const Teams& first, Record& record, int threads, Random random,
               Pace& pace);

/// `decompose` without its local search, which would find a small case's optimum and so hide a false bound.
/// The teams must use every copy.
void prove_from(const Model& model, const Teams& teams, Record& record, Pace& pace);

}  // namespace allotter::cover
