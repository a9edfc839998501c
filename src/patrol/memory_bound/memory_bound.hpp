#pragma once

#include <optional>

#include "patrol/memory_bound/price_search.hpp"

namespace allotter::patrol {

/// A bound from priced clocks and agents who remember their last stops. docs/patrol.md says why it holds.
/// It moves the prices, and learns the loops that agents were overpaid for, for as long as it is given.
class MemoryBound {
 public:
  /// It stops learning before its tables would outgrow this.
  static constexpr double kMostBytes = 6e8;
  /// Whether the tables fit with nothing learnt.
  static bool fits(const Model& model, const Network& network);

  /// `routes` are a good plan with this utility. They only set the scale.
  MemoryBound(const Model& model, const Network& network, const Routes& routes, double utility, Random random,
              Run& run);

  /// Lowers the record's ceiling until the given time, or until it has nothing more to gain.
  void tighten(Record& record, double until, Pace& pace);

  [[nodiscard]] bool is_finished() const { return is_finished_; }
  /// The least bound that it has found.
  [[nodiscard]] double ceiling() const { return ceiling_; }

 private:
  /// As the steady passes foretell it.
  [[nodiscard]] double seconds_a_timed_pass() const;
  void learn_steadily(double until, Pace& pace);
  void certify(Record& record, Pace& pace);
  bool learn(PriceSearch& search, Pace& pace);
  double note_loops(const ClockPrices& prices, std::span<const SoftPaths::Call> route);

  const Model& model_;
  const Network& network_;
  Random random_;
  double visits_;
  /// The utility of one agent's step, which is the unit of heat.
  double step_utility_;
  Rewards rewards_;
  Walks walks_;
  MemoryGraph graph_;
  std::vector<Party> parties_;
  std::vector<double> first_prices_;
  /// Only where the horizon is long.
  std::optional<PriceSearch> steady_;
  std::optional<PriceSearch> timed_;
  /// The share by which the last lesson lowered the steady bound.
  double steady_gain_ = 1;
  double ceiling_ = kInfinity;
  bool can_learn_ = true;
  bool is_finished_ = false;
};

}  // namespace allotter::patrol
