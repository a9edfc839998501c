#pragma once

#include <vector>

#include "cover/columns/relaxation.hpp"

namespace allotter::cover {

/// Prices for a model too large for the simplex method. Each task spreads itself over a pool of teams, by
/// exp(-value / temperature). That makes the bound smooth, so each price in turn can take a Newton step
/// to where its agent is hired just often enough. The prices near the best as the temperature falls.
class SoftMarket {
 public:
  SoftMarket(const Model& model, Prices prices)
      : model_(model), prices_(std::move(prices)), pool_(model.tasks()) {}

  [[nodiscard]] const Prices& prices() const { return prices_; }

  /// Adds the quoted teams to the pool, and drops those that have become more than `slack` too dear.
  void restock(const std::vector<Quote>& quotes, double slack);

  /// Adjusts every price this many times. The pool says little about far prices, so none moves by more
  /// than a few temperatures. Returns the share of the copies that are still hired too often or too seldom.
  double settle(double temperature, int sweeps, Pace& pace);

  /// Lowers each team's cost by its share of its task times `amount`. Repeated between calls of settle, it
  /// drives the tasks to single teams. The prices then no longer suit the true costs.
  void reinforce(double amount);

  /// The teams of greatest share that fit together.
  [[nodiscard]] Teams rounded() const;

 private:
  struct Pooled {
    Team team;
    double cost;
    double share = 0;
  };

  struct Hire {
    Index column;
    Index task;
    Index copies;
  };

  [[nodiscard]] double value_of(const Pooled& pooled) const;
  void weigh(double temperature);
  /// Returns by how much the agent was hired too often.
  double adjust(Index agent, double temperature, double least, double most);

  const Model& model_;
  Prices prices_;
  /// By task.
  std::vector<std::vector<Pooled>> pool_;
  /// By agent, in order of task. Columns are numbered through the pool.
  SparseMatrix<Hire> hires_;
  /// By column, and their sums by task.
  std::vector<double> weights_;
  std::vector<double> totals_;
};

/// One price for all agents, at which about as many copies are hired as there are.
Prices level_prices(const Model& model, Relaxation& relaxation, double guess, Pace& pace);

}  // namespace allotter::cover
