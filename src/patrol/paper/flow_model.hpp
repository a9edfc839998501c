#pragma once

#include "core/run/pace.hpp"
#include "patrol/model/network.hpp"

namespace allotter::patrol {

/// The method `mip`, given whole to HiGHS. Alike agents are one integer flow through the stops. Each site
/// has a path through time whose arcs earn its rewards, and which may stop only where flow arrives.
void solve_flow_model(const Model& model, const Network& network, Record& record, Pace& pace);

}  // namespace allotter::patrol
