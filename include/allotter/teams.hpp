#pragma once

#include <functional>
#include <string>
#include <vector>

#include "allotter/match.hpp"

/// A team for each task. A team is worth the sum of its members' values on its task, and the worst team is
/// made as good as possible. An agent joins at most one team.
namespace allotter::teams {

using Plan = std::vector<Pair>;

/// Give either `groups` or `size`.
struct Problem {
  PairTable table;
  Sense sense = Sense::minimize;
  /// By agent, the name of its group. Each team has one agent of every group.
  std::vector<std::string> groups = {};
  /// Each team has this many agents, whoever they are.
  Index size = 0;
  /// Pairs that every plan must hold. One that is given twice counts once.
  Plan pins = {};
};

struct Settings {
  /// Record the steps of "dsa".
  bool trace = false;
};

struct Result {
  Summary summary;
  /// In order of task, then agent.
  Plan plan;
  /// By task, its team's worth.
  std::vector<Number> totals;
  /// Group after group. A dead end is recorded even if no trace was asked for.
  std::vector<match::TraceStep> trace;
};

/// Hears of each better plan, one call at a time, on any thread.
using Listener = std::function<void(const Result&)>;

/// The methods are "auto" and, with groups, "dsa". `start` may be whole or partial; a valid one is never
/// made worse. Throws InputError on NaN, on a value past 1e100, or on parts that do not fit.
Result solve(const Problem& problem, const Options& options = {}, const Plan& start = {},
             const Settings& settings = {}, const Listener& listener = {});

/// Scores a plan and lists every rule that it breaks.
Evaluation evaluate(const Problem& problem, const Plan& plan);

}  // namespace allotter::teams
