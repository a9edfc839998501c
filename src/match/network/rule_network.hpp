#pragma once

#include <bit>
#include <optional>
#include <string>
#include <vector>

#include "match/costs/fixed_point.hpp"
#include "match/model/rules.hpp"
#include "match/network/network_simplex.hpp"

namespace allotter::match {

/// What an arc other than a pair's stands for.
struct ArcRole {
  enum class Kind : std::uint8_t { agent, task, agent_group, task_group, per_group, if_used, all_pairs };

  Kind kind;
  /// The agent, the task or the group. For `per_group`, it is the agent.
  Index member = kNone;
  Index group = kNone;
  /// What a unit on it adds to the sum of squared loads.
  Index square = 0;
  /// A unit on it is its member's first pair, which saves the cost of staying out.
  bool is_first_pair = false;
};

/// A problem's rules as a circulation, from a source through groups of agents, agents, tasks and groups of
/// tasks to a sink, and back. The pairs' arcs come first, in order. A flow cannot express `min_if_used`, so
/// such a task only gets an arc that carries its load, whose limits the caller may change.
class RuleNetwork {
 public:
  /// It refers to the problem, whose cells must be valid and whose pins must have no conflict.
  explicit RuleNetwork(const Problem& problem);

  [[nodiscard]] const Problem& problem() const { return problem_; }
  /// Not empty if one agent or task alone cannot have what it must. The network is then incomplete.
  [[nodiscard]] const std::string& conflict() const { return conflict_; }
  [[nodiscard]] Index nodes() const { return nodes_; }
  [[nodiscard]] const std::vector<Arc>& arcs() const { return arcs_; }
  [[nodiscard]] Index pairs() const { return static_cast<Index>(cells_.size()); }
  [[nodiscard]] const ArcRole& role(Index arc) const { return roles_[arc - pairs()]; }
  /// The arc back from the sink.
  [[nodiscard]] Index all_pairs() const { return static_cast<Index>(arcs_.size()) - 1; }
  [[nodiscard]] const std::string& group_name(const ArcRole& role) const;

  [[nodiscard]] Pair pair(Index arc) const;
  [[nodiscard]] Plan plan_of(const std::vector<Index>& flows) const;

  /// What a unit on any arc adds to the sum that is minimised: exactly, and rounded.
  [[nodiscard]] Dyadic exact_cost(Index arc) const {
    if (arc >= pairs()) return role(arc).is_first_pair ? first_pair_cost_ : Dyadic(0.0);
    return negated_if(problem_.sense == Sense::maximize,
                      is_real_ ? Dyadic(std::bit_cast<double>(cells_[arc])) : Dyadic(cells_[arc]));
  }
  [[nodiscard]] double cost(Index arc) const;
  /// What it adds to the sum of squared loads, and to minus the number of pairs.
  [[nodiscard]] Index balance_cost(Index arc) const { return arc < pairs() ? 0 : role(arc).square; }
  [[nodiscard]] Index size_cost(Index arc) const { return arc == all_pairs() ? -1 : 0; }
  /// Greater for a worse pair, and equal for an equal one.
  [[nodiscard]] std::int64_t badness(Index arc) const {
    const std::int64_t cell = cells_[arc];
    const std::int64_t order = is_real_ && cell < 0 ? cell ^ std::numeric_limits<std::int64_t>::max() : cell;
    return problem_.sense == Sense::minimize ? order : ~order;
  }

 private:
  void add_pairs();
  void add_group_gates();
  void add_side(bool of_agents);
  /// The limits on a member's load, or nothing if they conflict.
  std::optional<std::pair<Index, Index>> limits_of(bool is_agent, Index member, bool is_filled);
  void add_loads(Arc whole, ArcRole role, bool is_balanced, Index degree);
  void add(const Arc& arc, const ArcRole& role);

  const Problem& problem_;
  Groups agent_groups_;
  Groups task_groups_;
  /// The agents come first, then the tasks, the source and the sink.
  Index nodes_;
  Index source_;
  std::vector<Arc> arcs_;
  std::vector<ArcRole> roles_;
  /// The bits of each pair's value.
  std::vector<std::int64_t> cells_;
  bool is_real_;
  /// Minus the cost of staying out.
  Dyadic first_pair_cost_{0.0};
  /// By agent, then by task, the allowed pairs.
  std::vector<Index> degrees_;
  std::string conflict_;
};

}  // namespace allotter::match
