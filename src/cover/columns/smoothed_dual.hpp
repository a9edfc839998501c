#pragma once

#include <vector>

#include "cover/columns/lagrangian.hpp"

namespace allotter::cover {

/// Finds prices where the simplex method is too slow, by entropic smoothing of the Lagrangian dual. Each task
/// is shared among a pool of teams, in proportion to exp(-value / temperature). Each price in turn then takes
/// a Newton step to where the demand for its agent equals the count. The smoothing error falls with the
/// temperature.
class SmoothedDual {
 public:
  SmoothedDual(const Model& model, Prices prices)
      : model_(model), prices_(std::move(prices)), pool_(model.tasks()) {}

  [[nodiscard]] const Prices& prices() const { return prices_; }

  /// Adds the listed teams to the pool, and drops those that have become more than `slack` too dear.
  void update_pool(const std::vector<TeamList>& priced, double slack);

  /// Coordinate ascent: adjusts every price this many times. The pool is valid only near the prices that
  /// listed it, so none moves by more than a few temperatures. Returns the remaining excess demand, as a
  /// share of the copies.
  double sweep_prices(double temperature, int sweeps, Pace& pace);

  /// Lowers each team's cost by `amount` times its share. Repeated between sweeps, this drives each task to
  /// one team, for a plan. The prices are then of no use for a bound.
  void reinforce(double amount);

  /// The teams of greatest share that fit together.
  [[nodiscard]] Teams rounded() const;

 private:
  struct Pooled {
    Team team;
    double cost;
    double share = 0;
  };

  struct Incidence {
    Index column;
    Index task;
    Index copies;
  };

  [[nodiscard]] double value_of(const Pooled& pooled) const;
  void weigh(double temperature);
  /// Returns the agent's excess demand before the step.
  double adjust(Index agent, double temperature, double least, double most);

  const Model& model_;
  Prices prices_;
  /// By task.
  std::vector<std::vector<Pooled>> pool_;
  /// By agent, in order of task. Columns are numbered through the pool.
  SparseMatrix<Incidence> uses_;
  /// By column, and their sums by task.
  std::vector<double> weights_;
  std::vector<double> totals_;
};

/// One price for all agents, at which the demand about equals the copies.
Prices uniform_prices(const Model& model, Relaxation& relaxation, double guess, Pace& pace);

}  // namespace allotter::cover
