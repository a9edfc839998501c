#pragma once

#include <cmath>
#include <functional>
#include <numeric>
#include <optional>
#include <span>
#include <type_traits>
#include <vector>

#include "core/base/constants.hpp"
#include "core/pairs/pair_storage.hpp"
#include "core/run/incumbent.hpp"
#include "teams/model/problem.hpp"

/// The problem in the form that the methods use: costs to minimise, with the pins taken out, and each task's
/// candidates sorted, in O(pairs * log agents). problem.hpp validates, and evaluate.hpp scores without any of
/// this. It is P5 of Sang-Un Lee, "Polynomial Time Algorithm for Worker Assignment Problem", which is
/// NP-hard.
namespace allotter::teams {

/// Directed rounding. Values of both signs can cancel in a team, so no margin relative to a total would cover
/// the rounding of its terms.
inline double sum_down(double a, double b) {
  const double sum = a + b;
  // Knuth's two-sum gives the exact error.
  const double of_b = sum - a;
  return (a - (sum - of_b)) + (b - of_b) < 0 ? std::nextafter(sum, -kInfinity) : sum;
}

inline double sum_up(double a, double b) { return -sum_down(-a, -b); }

/// A double that is at most `sign` times the cell. Only integers past 2^53 are rounded.
template <class T>
double signed_down(T cell, int sign) {
  const double near = sign * static_cast<double>(cell);
  if constexpr (std::is_integral_v<T>) {
    if (std::abs(near) >= 0x1p53 && static_cast<Int128>(near) > sign * static_cast<Int128>(cell))
      return std::nextafter(near, -kInfinity);
  }
  return near;
}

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

  [[nodiscard]] std::uint64_t seats() const {
    return std::accumulate(needs.begin(), needs.end(), std::uint64_t{0});
  }
};

/// Costs and their sums are rounded down, so a bound on them holds for the problem.
struct Model {
  /// The pins must have no conflict.
  explicit Model(const Problem& whole);

  /// Finds the candidates, `least` and `has_whole_costs`, which the bounds and the search need. Returns false
  /// if the run stops first.
  bool rank_candidates(Run& run);

  /// The costs of a pool's agents, on the tasks that still need them.
  [[nodiscard]] PairTable table_of(const Pool& pool) const;

  [[nodiscard]] double cost_of(Pair pair) const;

  /// A lower bound on any team for this task that has a member of this cost from this pool.
  [[nodiscard]] double least_with(const Pool& pool, Index task, double cost) const {
    const double marginal = pool.candidates[task][pool.needs[task] - 1].cost;
    return cost <= marginal ? least[task] : sum_down(least[task], sum_down(cost, -marginal));
  }

  /// The candidates that some team costing at most `limit` could have.
  [[nodiscard]] std::span<const Candidate> viable(const Pool& pool, Index task, double limit) const;

  [[nodiscard]] std::size_t viable_pairs(const Pool& pool, double limit) const;

  /// The greatest cost that counts as an improvement on this one.
  [[nodiscard]] double cutoff(double cost) const;

  /// The bound that holds if no plan costs cutoff(cost) or less. It is below `cost` unless that is exact.
  [[nodiscard]] double without_better(double cost) const;

  /// Lowers a bound by the rounding of terms of this magnitude, and then rounds it up if costs are whole.
  [[nodiscard]] double rounded_bound(double bound, double magnitude) const;

  /// The pool as a problem of `match`, over the pairs that are viable under `limit`, with value(task, cost).
  /// Nothing if the run stops first.
  [[nodiscard]] std::optional<match::Problem> matching(const Pool& pool, double limit,
                                                       const std::function<double(Index, double)>& value,
                                                       Run& run) const;

  const Problem& problem;
  Grouping grouping = grouping_of(problem);
  /// 1 or -1: a cost is a value times this.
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

using Incumbent = allotter::Incumbent<Plan>;

/// Scores a plan from scratch, offers it, and returns its cost.
double consider(Incumbent& incumbent, const Problem& problem, Plan plan);

}  // namespace allotter::teams
