#pragma once

#include <vector>

#include "allotter/options.hpp"
#include "allotter/pair_table.hpp"
#include "allotter/result.hpp"

/// One agent to one task. The smaller side is matched in full.
namespace allotter::match {

enum class Objective {
  sum,
  /// The worst pair. Among the plans with the best worst pair, one with the best sum.
  bottleneck
};

using Plan = std::vector<Pair>;

struct Problem {
  PairTable table;
  Sense sense = Sense::minimize;
  Objective objective = Objective::sum;
  /// Pairs that every plan must hold.
  Plan pins = {};
};

struct Result {
  Summary summary;
  /// In order of agent.
  Plan plan;
  /// Dual prices of an optimal sum, and otherwise empty. An agent's price plus a task's is at most the
  /// pair's value (at least, when maximising), and equal to it in the plan. They are exact for integer
  /// values and hold to rounding for others. Pairs that a pin rules out are exempt.
  std::vector<Number> agent_prices;
  std::vector<Number> task_prices;
};

/// Solves exactly, unless a limit or an interrupt comes first. `start` may be whole or partial; a valid
/// one is returned unless a strictly better plan is found.
/// Throws InputError on NaN, on minus infinity when minimising, and on an index out of range.
Result solve(const Problem& problem, const Options& options = {}, const Plan& start = {});

/// Scores a plan and lists every rule that it breaks.
Evaluation evaluate(const Problem& problem, const Plan& plan);

}  // namespace allotter::match
