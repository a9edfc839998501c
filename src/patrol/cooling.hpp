#pragma once

#include "patrol/annealer.hpp"

namespace allotter::patrol {

/// Anneals from these routes until the given time, and hands its routes to the record now and then.
///
/// Long routes are cut into legs at times that change from round to round. That keeps an edit's shift
/// short, and lets the threads work on different spans of time at once.
void cool(const Model& model, const Chances& chances, const Editor& editor, Routes routes, Random random,
          int threads, double until, Record& record, Pace& pace);

/// How many threads one cooling can keep busy.
int threads_for_cooling(const Model& model);

}  // namespace allotter::patrol
