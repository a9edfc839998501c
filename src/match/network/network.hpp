#pragma once

#include "match/network/rule_network.hpp"

/// The rules as a minimum-cost circulation (rule_network.hpp), solved in exact integers by the primal network
/// simplex method (Ahuja, Magnanti and Orlin, "Network Flows"). A first solve serves all aims with rounded
/// weights. Each aim is then solved exactly in turn, and the arcs that it decides are fixed. The number of
/// pivots has no useful bound, but most of them look only at a shortlist of the pairs.
namespace allotter::match {

inline constexpr RuleSet kNetworkRules = kFlowRules;
/// If the run stops, there may be no plan.
Result solve_network(const Problem& problem, Run& run);

/// Whether the simplex is the better choice for a problem that the transport solver accepts too.
bool suits_simplex(const Problem& problem);

inline constexpr RuleSet kLexicographicRules =
    kPlainRules.without({Rule::capacities}).with({Rule::lexicographic});
/// For that objective. It finds the bottleneck first, and leaves all worse pairs out of the network.
Result solve_lexicographic(const Problem& problem, Run& run);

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

/// Makes the worst pair as good as can be, and keeps it so. These two return false if the run stopped.
bool minimise_worst_pair(const RuleNetwork& network, Circulation& flow, Run& run);
/// After that: the fewest pairs of each value, from the worst value on.
bool minimise_each_value(const RuleNetwork& network, Circulation& flow, Run& run);

/// The few rules that leave a least flow out of balance, in the user's names.
std::string explain_conflict(const RuleNetwork& network, const Circulation& flow);

}  // namespace allotter::match
