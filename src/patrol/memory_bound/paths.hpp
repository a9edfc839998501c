#pragma once

#include "core/numbers/random.hpp"
#include "core/run/pace.hpp"
#include "patrol/memory_bound/clock_prices.hpp"
#include "patrol/memory_bound/sweep_kernels.hpp"

/// The agents' subproblems: longest paths through the memory graph at given prices, exact or smoothed.
namespace allotter::patrol {

/// Agents with the same anchors. One backward pass through time finds the longest paths of them all.
struct PathGroup {
  /// Agents who also share a start.
  struct Start {
    std::vector<Index> agents;
    Index time;
    /// Where their first visit may be.
    std::vector<Stop> first_stops;
  };

  /// The common anchors, and the earliest of the start times.
  Duty duty;
  Index horizon;
  std::vector<Start> starts;

  /// The most steps that a move from this time may take.
  [[nodiscard]] Index room(Index time) const {
    const Stop* anchor = duty.next_anchor(time);
    return (anchor == nullptr ? horizon : anchor->time) - time;
  }
  /// The site where they must be at this time, or none.
  [[nodiscard]] Index site_at(Index time) const {
    const Stop* anchor = duty.next_anchor(time - 1);
    return anchor != nullptr && anchor->time == time ? anchor->site : kNone;
  }
};

/// Groups the agents that have time to move. If there would be more than `most` groups, all anchors are
/// dropped, which relaxes the paths and leaves one group.
std::vector<PathGroup> path_groups(const Model& model, const Network& network, std::size_t most);

/// All the agents, free to begin anywhere, for this many steps.
PathGroup unconstrained_group(const Model& model, Index steps);

/// The bound: the sum of the prices plus each agent's longest path. It is infinite if time runs out.
/// `regrets` gets an estimate for each far move of the least that an agent loses by taking it.
double exact_bound(const Model& model, const Network& network, const MemoryGraph& graph,
                   const ClockPrices& prices, std::span<const PathGroup> groups, std::vector<double>& regrets,
                   Pace& pace);

/// The same with a soft maximum (log-sum-exp) over the paths, which is smooth in the prices. It only guides
/// the prices, so its rounding cannot make a bound false.
class SoftPaths {
 public:
  /// A stop of a drawn route, and whether the agent knew when it was last there.
  struct PathStop : Stop {
    bool is_recalled;
  };

  explicit SoftPaths(const ClockPrices& prices) : prices_(&prices) {}

  /// An estimate of the bytes for each further state, from the graph's present proportions.
  static double bytes_per_state(const MemoryGraph& graph, Index horizon);
  /// The graph must outlive its use. Far moves with more than the given regret are ignored.
  void set_graph(const MemoryGraph& graph, std::span<const double> regrets, double most_regret);
  /// Also reads the current prices, and clears the counts of `count_usage`.
  void set_temperature(double temperature);

  /// The backward pass. Returns the sum of the agents' soft maxima, or infinity if time runs out.
  double solve(const PathGroup& group, Pace& pace);
  /// The forward pass, after `solve`. Counts the expected spells. Returns false if time runs out.
  bool count_usage(const PathGroup& group, Pace& pace);
  /// Those counts since the temperature was set.
  [[nodiscard]] ClockPrices::Usage usage() const { return {sweep_.free_flows, sweep_.endings}; }
  /// After `solve`: the probability of each first stop, and the soft maximum over them.
  [[nodiscard]] std::pair<std::vector<double>, double> first_moves(const PathGroup::Start& start) const;
  /// After `solve`: samples a route, with the probability that the soft maximum gives it.
  std::vector<PathStop> draw(const PathGroup& group, const Stop& first, Random& random) const;

 private:
  bool is_over(Index time, double work_each, Pace& pace) const;

  const ClockPrices* prices_;
  const kernels::Sweeper& sweeper_ = kernels::chosen_sweeper();
  kernels::Sweep sweep_;
  double temperature_ = 1;
  /// An agent's mean gain a step in the last pass, which sets the drift.
  double step_gain_ = 0;
};

}  // namespace allotter::patrol
