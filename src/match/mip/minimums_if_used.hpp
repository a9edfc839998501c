#pragma once

#include "match/network/network.hpp"

/// `min_if_used` makes a task's load semi-continuous, and the problem NP-hard. A dive, which rounds the loads
/// of the relaxed flow, gives a first plan. Then HiGHS's branch and cut chooses the tasks to use, one aim
/// after another, and proves the choice. Every plan itself comes from the network simplex, and so is exact.
namespace allotter::match {

inline constexpr RuleSet kMipRules = kNetworkRules.with({Rule::minimums_if_used});
Result solve_by_mip(const Problem& problem, Run& run);

}  // namespace allotter::match
