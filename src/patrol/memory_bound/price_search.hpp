#pragma once

#include "core/numbers/lbfgs.hpp"
#include "patrol/memory_bound/paths.hpp"

namespace allotter::patrol {

/// Minimises the soft bound over one set of prices, by L-BFGS.
class PriceSearch {
 public:
  /// `first` has a price for each site. `unit` is the utility of one agent's step.
  PriceSearch(const Model& model, const Network& network, ClockPrices prices, std::span<const double> first,
              std::vector<PathGroup> groups, double unit);
  PriceSearch(const PriceSearch&) = delete;

  /// The value of the exact paths at the current prices, which is a bound unless they are steady. It is
  /// infinite if time runs out. Call it first on each new graph, since it also measures the regrets.
  double bound(const MemoryGraph& graph, Pace& pace);
  /// Shortens the time over which the first prices fade at the horizon, while that lowers the bound. Returns
  /// the bound.
  double choose_fade(const MemoryGraph& graph, std::span<const double> first, double until, Pace& pace);
  /// Takes some L-BFGS steps at the temperature, in units. The graph must outlive the calls that follow.
  void descend(const MemoryGraph& graph, double temperature, int steps, double until, Pace& pace);
  /// Calls visit(start, route) for about `count` drawn routes of each agent. Returns false if time runs out.
  bool draw(double count, Random& random, Pace& pace,
            const std::function<void(const PathGroup::Start&, std::span<const SoftPaths::PathStop>)>& visit);

  [[nodiscard]] const ClockPrices& prices() const { return prices_; }
  /// The paths' share of the last bound. The sum of the prices is the rest.
  [[nodiscard]] double net_share() const { return net_share_; }
  [[nodiscard]] double seconds_a_pass() const { return seconds_a_pass_; }
  [[nodiscard]] double soft_bound() const { return descent_.value(); }
  /// Each site's price at the first knot.
  [[nodiscard]] std::vector<double> first_prices() const;

 private:
  [[nodiscard]] double most_regret(const MemoryGraph& graph) const;
  double evaluate(const std::vector<double>& knots, std::vector<double>& gradient);

  const Model& model_;
  const Network& network_;
  ClockPrices prices_;
  std::vector<PathGroup> groups_;
  SoftPaths paths_;
  Lbfgs descent_;
  double unit_;
  double temperature_ = 0;
  double net_share_ = 1;
  std::vector<double> regrets_;
  /// The clock of the call in progress.
  Pace* pace_ = nullptr;
  double seconds_a_pass_ = 0;
  /// Whether seconds_a_pass_ was measured on the current graph.
  bool is_timed_ = false;
};

}  // namespace allotter::patrol
