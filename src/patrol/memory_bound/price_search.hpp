#pragma once

#include "core/numbers/quasi_newton.hpp"
#include "patrol/memory_bound/paths.hpp"

namespace allotter::patrol {

/// Moves one set of clock prices to where the soft bound is least.
class PriceSearch {
 public:
  /// `first` has a price for each site. `unit` is the utility of one agent's step.
  PriceSearch(const Model& model, const Network& network, ClockPrices prices, std::span<const double> first,
              std::vector<Party> parties, double unit);
  PriceSearch(const PriceSearch&) = delete;

  /// The exact bound at the present prices, if they are timed. It must come before any other use of a graph,
  /// since it also finds which far moves matter. It is infinite if time runs out.
  double ceiling(const MemoryGraph& graph, Pace& pace);
  /// Shortens the fade of the first prices, for as long as that lowers the ceiling. Returns the ceiling.
  double choose_fade(const MemoryGraph& graph, std::span<const double> first, double until, Pace& pace);
  /// Takes some steps at this temperature, in units. The graph must outlive the calls that follow.
  void descend(const MemoryGraph& graph, double heat, int steps, double until, Pace& pace);
  /// Calls visit(start, route) for about `count` drawn routes of each agent. Returns false if time runs out.
  bool draw(double count, Random& random, Pace& pace,
            const std::function<void(const Party::Start&, std::span<const SoftPaths::Call>)>& visit);

  [[nodiscard]] const ClockPrices& prices() const { return prices_; }
  /// The share of the last ceiling that the agents keep after prices.
  [[nodiscard]] double net_share() const { return net_share_; }
  [[nodiscard]] double seconds_a_pass() const { return seconds_a_pass_; }
  [[nodiscard]] double soft_ceiling() const { return descent_.value(); }
  /// Each site's price at the first knot.
  [[nodiscard]] std::vector<double> first_prices() const;

 private:
  [[nodiscard]] double most_regret(const MemoryGraph& graph) const;
  double evaluate(const std::vector<double>& knots, std::vector<double>& gradient);

  const Model& model_;
  const Network& network_;
  ClockPrices prices_;
  std::vector<Party> parties_;
  SoftPaths paths_;
  QuasiNewton descent_;
  double unit_;
  double temperature_ = 0;
  double net_share_ = 1;
  std::vector<double> regrets_;
  /// The clock of the call in progress.
  Pace* pace_ = nullptr;
  double seconds_a_pass_ = 0;
  /// Whether that is from the present graph.
  bool is_timed_ = false;
};

}  // namespace allotter::patrol
