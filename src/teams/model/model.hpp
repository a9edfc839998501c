#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "allotter/teams.hpp"
#include "core/pairs/pair_storage.hpp"
#include "core/run/run.hpp"
#include "teams/model/rounding.hpp"

namespace allotter::teams {

struct Candidate {
  double cost;
  Index agent;

  friend auto operator<=>(const Candidate&, const Candidate&) = default;
};

/// The agents of one group that are not pinned.
struct Pool {
  std::string name;
  std::vector<Index> agents;
  /// By task, the members that it still needs from here, and its candidates from the cheapest.
  std::vector<Index> needs;
  std::vector<std::vector<Candidate>> candidates;
};

/// What the search sees: costs to minimise, with the pins taken out. Costs and their sums are rounded down,
/// so a bound on them holds for the problem.
struct Model {
  /// The pins must have no conflict.
  explicit Model(const Problem& whole);

  /// Finds the candidates, `least` and `has_whole_costs`, which the bounds and the search need. Returns false
  /// if the run stops first.
  bool rank_candidates(Run& run);

  /// The costs of a pool's agents, on the tasks that still need them.
  [[nodiscard]] PairTable table_of(const Pool& pool) const;

  [[nodiscard]] double cost_of(Pair pair) const;

  /// No team for this task that has this candidate costs less.
  [[nodiscard]] double floor_with(const Pool& pool, Index task, double cost) const {
    const double marginal = pool.candidates[task][pool.needs[task] - 1].cost;
    return cost <= marginal ? least[task] : sum_down(least[task], sum_down(cost, -marginal));
  }

  /// The candidates that some team costing at most `limit` could have.
  [[nodiscard]] std::span<const Candidate> viable(const Pool& pool, Index task, double limit) const;

  [[nodiscard]] std::size_t viable_pairs(const Pool& pool, double limit) const;

  /// The most that a plan may cost to count as better than this.
  [[nodiscard]] double under(double cost) const;

  /// The bound that holds if no plan is better than this.
  [[nodiscard]] double without_better(double cost) const;

  /// Raises a bound to the next cost that a plan can have, after allowing for rounding.
  [[nodiscard]] double sharpened(double bound, double magnitude) const;

  /// The pool as a problem of `match`, over the pairs that are viable under `limit`, with value(task, cost).
  /// Nothing if the run stops first.
  [[nodiscard]] std::optional<match::Problem> matching(const Pool& pool, double limit,
                                                       const std::function<double(Index, double)>& value,
                                                       Run& run) const;

  const Problem& problem;
  /// What turns a value into a cost.
  int sign;
  Index tasks;
  std::vector<Pool> pools;
  /// By agent, its position in its pool.
  std::vector<Index> place;
  /// By task, the cost of its pins, and of its cheapest team.
  std::vector<double> pinned;
  std::vector<double> least;
  /// Every team's cost is a whole number that a double holds.
  bool has_whole_costs = true;
};

}  // namespace allotter::teams
