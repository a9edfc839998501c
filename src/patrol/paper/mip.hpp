#pragma once

#include "core/run/pace.hpp"
#include "patrol/model/model.hpp"

namespace allotter::patrol {

/// The method `mip`: a linear form of the paper's model, solved by HiGHS. Each class of agents is an integer
/// flow through the stops. Each site has a path through time, whose arcs earn its rewards and which may pass
/// only where flow arrives. That takes O(sites * horizon^2) columns.
void solve_by_mip(const Model& model, const Network& network, Incumbent& incumbent, Pace& pace);

}  // namespace allotter::patrol
