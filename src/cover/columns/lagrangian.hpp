#pragma once

#include <vector>

#include "core/run/pace.hpp"
#include "cover/heuristics/shortlists.hpp"

namespace allotter::cover {

/// Lagrange multipliers: a price for each agent, and a weight for each scenario. They give a bound if no
/// weight exceeds its likelihood over the CVaR level, and the weights sum to at most 1.
struct Prices {
  std::vector<double> agents;
  std::vector<double> weights;

  /// The price of all copies.
  [[nodiscard]] double total(const Model& model) const {
    double sum = 0;
    for (Index agent = 0; agent < model.agents(); ++agent) sum += agents[agent] * model.count(agent);
    return sum;
  }
};

/// What a bound must allow for rounding, if it is the difference of terms that add up to `size`.
inline double rounding_of(double size) { return 1e-13 * size; }

/// Which teams to list for a task, besides its best.
struct ListLimits {
  /// At most `teams` of those whose value is within `slack` of the best.
  double slack = 0;
  Index teams = 1;
  /// The search gives up after this many steps.
  double steps = 0;
};

/// A task's cheapest teams. A team's value is its weighted leftover plus its members' prices.
struct TeamList {
  struct Entry {
    double value;
    /// Sorted.
    Team team;

    friend auto operator<=>(const Entry&, const Entry&) = default;
  };

  /// The best first.
  std::vector<Entry> teams;
  /// Lower bounds on the value of any team, and of any team that is not listed.
  double least = 0;
  double listed_to = 0;
};

/// The Lagrangian relaxation of the agents' counts: each task takes its best team at given prices, alone.
class Relaxation {
 public:
  Relaxation(const Model& model, int threads, Run& run)
      : model_(model), threads_(threads), lists_(shortlists_of(model, run)) {}

  [[nodiscard]] const std::vector<Shortlist>& lists() const { return lists_; }
  /// By task, from the last call of price().
  [[nodiscard]] const std::vector<TeamList>& priced() const { return priced_; }

  /// Call this first, and again whenever the weights change. With several scenarios, it builds each task's
  /// one-scenario surrogate by Jensen's inequality, tight at that task's team in `teams`.
  void build_surrogates(const Teams& teams, const std::vector<double>& weights, Pace& pace);

  /// Solves the pricing problem of every task (pricing.cpp). Returns the bound, or minus infinity if time ran
  /// out.
  double price(const Prices& prices, const ListLimits& limits, Pace& pace);

  /// Improves prices by subgradient steps on their logarithms, which suit shortfalls of any size.
  /// Returns the bound of the prices that it leaves.
  double subgradient_ascent(Prices& prices, Incumbent& incumbent, double until, Pace& pace);

 private:
  const Model& model_;
  int threads_;
  std::vector<Shortlist> lists_;
  std::vector<double> stakes_;
  /// By pair and scenario, where there are several.
  std::vector<double> log_misses_;
  std::vector<TeamList> priced_;
  /// The work of the last pricing, which tells whether threads pay.
  double work_ = 0;
};

/// Each agent at the most that one more copy of it would gain.
Prices first_prices(const Model& model, const Teams& teams);

/// A team's part of its task in a fractional plan.
struct Share {
  double weight;
  Index task;
  const Team* team;
};

/// Rounds a fractional plan: each task gets its team of most weight whose members are still free.
Teams round_greedily(const Model& model, std::vector<Share> shares);

}  // namespace allotter::cover
