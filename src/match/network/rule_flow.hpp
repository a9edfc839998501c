#pragma once

#include "match/network/rule_network.hpp"

namespace allotter::match {

struct RuleFlow {
  /// `feasible` and `unknown` mean that the run stopped.
  Status status = Status::unknown;
  /// By arc, if there is a plan.
  std::vector<Index> flows = {};
  std::string reason = {};
};

/// The best flow within these limits on the network's arcs. In order, it has the most pairs if the problem is
/// partial, the evenest loads if it asks for balance, and the best objective. Nothing is rounded.
/// A reason is given only for the network's own arcs.
RuleFlow best_flow(const RuleNetwork& network, const std::vector<Arc>& arcs, Run& run);

/// The size of a largest plan. The problem must have a plan, and no `min_if_used`.
std::size_t most_pairs(const Problem& problem);

/// Makes the worst pair as good as can be, and keeps it so. These return false if the run stopped.
bool settle_worst_pair(const RuleNetwork& network, Circulation& flow, Run& run);
/// After that: the fewest pairs of each value, from the worst value on.
bool settle_each_value(const RuleNetwork& network, Circulation& flow, Run& run);

/// The few rules that leave a least flow out of balance, in the user's names.
std::string explain_conflict(const RuleNetwork& network, const Circulation& flow);

}  // namespace allotter::match
