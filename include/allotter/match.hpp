#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "allotter/options.hpp"
#include "allotter/pair_table.hpp"
#include "allotter/result.hpp"

/// One agent to one task. The smaller side is matched in full.
namespace allotter::match {

enum class Objective {
  sum,
  /// The worst pair. Among the plans with the best worst pair, one with the best sum.
  bottleneck,
  /// The worst pair. Among the plans with the best worst pair, the best second worst, and so on.
  lexicographic
};

using Plan = std::vector<Pair>;

struct Problem {
  PairTable table;
  Sense sense = Sense::minimize;
  Objective objective = Objective::sum;
  /// Pairs that every plan must hold.
  Plan pins = {};
  /// By agent, the most tasks that it may take; by task, the agents that it needs. Empty means 1 each.
  /// A pair is used at most once. The side with the smaller total is filled, where a capacity counts for
  /// no more than the number of tasks.
  std::vector<Index> capacities = {};
  std::vector<Index> needs = {};
  /// Where no plan fills the smaller side, seek the best of those with the most pairs.
  bool partial = false;
  /// Forbids each pair whose value is worse than this, and implies `partial`.
  std::optional<Number> cost_limit = {};
  /// By agent and by task, the fewest pairs that it must have. Empty means 0 each.
  std::vector<Index> agent_minimums = {};
  std::vector<Index> task_minimums = {};
  /// By task: it gets nobody, or at least this many agents.
  std::vector<Index> minimums_if_used = {};
  /// By agent and by task, the name of its group, or "" for none.
  std::vector<std::string> agent_groups = {};
  std::vector<std::string> task_groups = {};
  /// The most pairs that the members of a group may have in all.
  std::map<std::string, Index> group_limits = {};
  /// The most tasks that an agent may take from one group of tasks.
  std::optional<Index> per_group = {};
  /// Before the objective, seek the least sum of squared loads on the side that is not filled.
  bool balance = false;
  /// No side has to be filled. Each agent and each task with no pair costs this much, which worsens the sum.
  std::optional<Number> unmatched_cost = {};
};

struct Settings {
  /// How many of the best plans to list.
  Index best = 1;
  /// Record the steps of "sda" or "dsa".
  bool trace = false;
  /// The seed draws among the best plans, with no favour to the order of the agents or the tasks.
  bool lottery = false;
};

struct RankedPlan {
  Number objective;
  Plan plan;
};

struct TraceStep {
  enum class Kind {
    /// The pair is assigned, and the rest of its row and column is unmarked.
    select,
    /// The pair is the worst one marked, and is unmarked.
    remove,
    /// An agent or a task has no marked pair left. The other index is -1.
    dead_end
  };

  Kind kind = Kind::select;
  Pair pair;
};

struct Result {
  Summary summary;
  /// In order of agent.
  Plan plan;
  /// Dual prices of a single optimal sum that matches the smaller side one to one, and otherwise empty. An
  /// agent's price plus a task's is at most the pair's value (at least, when maximising), and equal to it in
  /// the plan. They are exact for integer values and hold to rounding for others. Pairs that a pin rules out
  /// are exempt.
  std::vector<Number> agent_prices;
  std::vector<Number> task_prices;
  /// Where more than one was asked for: the best plans in order, as far as they were proved.
  std::vector<RankedPlan> best = {};
  /// A dead end is recorded even if no trace was asked for.
  std::vector<TraceStep> trace = {};
};

/// The method "auto" solves exactly, unless a limit or an interrupt comes first. "sda" for the sum and
/// "dsa" for the bottleneck are Lee's heuristics. `start` may be whole or partial; a valid one is returned
/// unless a strictly better plan is found.
/// Throws InputError on NaN, on minus infinity when minimising, and on an index out of range.
Result solve(const Problem& problem, const Options& options = {}, const Plan& start = {},
             const Settings& settings = {});

/// The best plan that holds one more pair.
struct WhyNot {
  Pair pair;
  Result result = {};
  /// How much worse it is. Absent unless both plans are proved, and are equal in all that comes before the
  /// objective: the number of pairs, and the balance.
  std::optional<Number> loss = {};
};

/// Answers why `best`, a result of this problem, does not use `pair`.
WhyNot why_not(const Problem& problem, const Result& best, Pair pair, const Options& options = {});

/// Scores a plan and lists every rule that it breaks.
Evaluation evaluate(const Problem& problem, const Plan& plan);

}  // namespace allotter::match
