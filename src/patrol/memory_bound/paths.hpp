#pragma once

#include "core/numbers/random.hpp"
#include "core/run/pace.hpp"
#include "patrol/memory_bound/clock_prices.hpp"
#include "patrol/memory_bound/party.hpp"
#include "patrol/memory_bound/sweep_kernels.hpp"

/// The best routes of agents who remember, and who pay the clocks' prices but ignore each other.
namespace allotter::patrol {

/// The prices plus each agent's longest path, which no plan can beat. It is infinite if time runs out.
/// `regrets` gets, for each arc that wipes the memory, about the least that an agent could lose by taking it.
double priced_ceiling(const Model& model, const Network& network, const MemoryGraph& graph,
                      const ClockPrices& prices, std::span<const Party> parties, std::vector<double>& regrets,
                      Pace& pace);

/// The same with a soft maximum over the paths, which makes it smooth in the prices. It only steers: its
/// rounding cannot make a bound false.
class SoftPaths {
 public:
  /// A stop of a drawn route, and whether the agent knew when it was last there.
  struct Call : Stop {
    bool is_recalled;
  };

  explicit SoftPaths(const ClockPrices& prices) : prices_(&prices) {}

  /// About the bytes that it needs for each state, given how the graph has grown so far.
  static double bytes_per_state(const MemoryGraph& graph, Index horizon);
  /// The graph must outlive its use. Far moves with more than the given regret are ignored.
  void set_graph(const MemoryGraph& graph, std::span<const double> regrets, double most_regret);
  /// Takes up the prices as they now are.
  void set_temperature(double temperature);

  /// The soft sum of the party's longest paths. It is infinite if time runs out.
  double solve(const Party& party, Pace& pace);
  /// Counts the spells that the party last solved would buy. Returns false if time runs out.
  bool spread(const Party& party, Pace& pace);
  /// Those counts since the temperature was set.
  [[nodiscard]] ClockPrices::Sales sales() const { return {sweep_.free_flows, sweep_.endings}; }
  /// The running sums of the chances of these first stops.
  [[nodiscard]] std::vector<double> first_odds(const Party::Start& start) const;
  /// A route of the party last solved, with the odds that the soft maximum gives it.
  std::vector<Call> draw(const Party& party, const Stop& first, Random& random) const;

 private:
  /// Calls visit(stop, chance) for each first move, and returns their soft maximum.
  template <class Visit>
  double for_each_first_move(const Party::Start& start, Visit visit) const;
  bool is_over(Index time, double work_each, Pace& pace) const;

  const ClockPrices* prices_;
  const kernels::Sweeper& sweeper_ = kernels::chosen_sweeper();
  kernels::Sweep sweep_;
  double temperature_ = 1;
  /// What an agent gained for each step in the last pass.
  double step_gain_ = 0;
};

}  // namespace allotter::patrol
