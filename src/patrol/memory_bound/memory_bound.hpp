#pragma once

#include <optional>

#include "patrol/memory_bound/price_search.hpp"

/// A Lagrangian bound that prices each time step at each site, and charges a visit for the steps of its
/// spell. Each agent then solves a longest path alone. The paths remember short walks, so that they cannot
/// claim a long spell on a quick return: a state-space relaxation, refined with the cycles that gained most.
/// L-BFGS sets the prices on a soft maximum of the paths. A pass takes O(states * arcs a site * horizon).
/// docs/patrol.md shows why the bound holds.
namespace allotter::patrol {

class MemoryBound {
 public:
  /// The state space stops growing before its tables would outgrow this.
  static constexpr double kMostBytes = 6e8;
  /// Whether the tables fit with one state a site.
  static bool fits(const Model& model, const Network& network);

  /// `routes` are a good plan with this utility. They only set the scale.
  MemoryBound(const Model& model, const Network& network, const Routes& routes, double utility, Random random,
              Run& run);

  /// Offers bounds to the incumbent until the given time, or until they no longer improve.
  void tighten(Incumbent& incumbent, double until, Pace& pace);

  [[nodiscard]] bool is_finished() const { return is_finished_; }
  /// The least bound that it has found.
  [[nodiscard]] double bound() const { return bound_; }

 private:
  /// An estimate: the time of a pass over the steady window, scaled to the horizon and the groups.
  [[nodiscard]] double seconds_a_timed_pass() const;
  void refine_on_window(double until, Pace& pace);
  void certify(Incumbent& incumbent, Pace& pace);
  bool refine(PriceSearch& search, Pace& pace);
  double note_cycles(const ClockPrices& prices, std::span<const SoftPaths::PathStop> route);

  const Model& model_;
  const Network& network_;
  Random random_;
  double visits_;
  /// The mean utility of one agent's step, which is the unit of temperature.
  double step_utility_;
  Rewards rewards_;
  Walks walks_;
  MemoryGraph graph_;
  std::vector<PathGroup> groups_;
  std::vector<double> first_prices_;
  /// Prices on a short window, used only where the horizon is long, and prices on the whole horizon.
  std::optional<PriceSearch> steady_;
  std::optional<PriceSearch> timed_;
  /// The share by which the last refinement lowered the steady bound.
  double steady_gain_ = 1;
  double bound_ = kInfinity;
  bool can_refine_ = true;
  bool is_finished_ = false;
};

}  // namespace allotter::patrol
