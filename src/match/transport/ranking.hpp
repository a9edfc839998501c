#pragma once

#include <vector>

#include "core/run/run.hpp"
#include "match/transport/flow.hpp"

namespace allotter::match {

/// Plans with the most pairs, in order of cost. A pair is a row and a column.
struct Ranking {
  std::vector<std::vector<Pair>> plans;
  /// If false, the run stopped and the one plan is merely a largest one.
  bool is_proved = true;
};

/// The `count` least flows, or as many as exist or were proved before the run stopped.
template <class Price>
Ranking rank_flows(const Network<Price>& network, Index count, Run& run);

}  // namespace allotter::match
