#pragma once

#include "patrol/exact/lagrangian.hpp"

/// Exact dynamic programming through time, with the bound of lagrangian.hpp. A state is where each agent is
/// heading and when each site was last visited. It is dropped if its bound cannot beat the incumbent, or if a
/// state with the same headings leads by more than its later visits could lose. The states can be
/// exponentially many, so a layer keeps at most `width`, as in a beam search.
namespace allotter::patrol {

/// Whether the agents' joint positions are few enough for solve_by_dp to stand a chance.
bool suits_dp(const Model& model, const Network& network);

/// Offers plans and a bound to the incumbent. If the width cuts states off, the bound is the best of theirs.
void solve_by_dp(const Model& model, const Network& network, const Grid& multipliers, std::size_t width,
                 Incumbent& incumbent, Pace& pace);

}  // namespace allotter::patrol
