#pragma once

#include <vector>

#include "core/run/pace.hpp"
#include "patrol/model/model.hpp"

/// A Lagrangian bound, which the manual calls the fee bound. It relaxes the rule that a site is visited only
/// when an agent is there, with a multiplier for each stop. Sites pay the multipliers and agents collect
/// them, each by its own longest path. The volume algorithm (Barahona and Anbil, "The Volume Algorithm:
/// Producing Primal Solutions with a Subgradient Method") brings it towards the LP bound. A step takes one
/// pass over the arcs and times for each class of agents, and up to O(horizon^2) for each site.
namespace allotter::patrol {

/// A number for each site at each time from 0 to the horizon.
class Grid {
 public:
  Grid() = default;
  explicit Grid(const Model& model) : sites_(model.sites()), cells_(sites_ * (model.horizon() + 1)) {}

  double& operator[](const Stop& stop) { return cells_[stop.time * sites_ + stop.site]; }
  const double& operator[](const Stop& stop) const { return cells_[stop.time * sites_ + stop.site]; }
  std::vector<double>& cells() { return cells_; }

 private:
  std::size_t sites_ = 0;
  std::vector<double> cells_;
};

/// Sets `onward` to the most that an agent with this duty can collect from each stop on, or minus infinity
/// where it would miss an anchor. The start's multiplier is never added, since subtracting a large one later
/// would lose the small ones. Incomplete if the run stops.
void longest_paths(const Model& model, const Network& network, const Duty& duty, const Grid& multipliers,
                   Grid& onward, Run& run);

/// Offers bounds to the incumbent, and returns the best multipliers, or an empty grid if the run stops.
/// `utility` is that of a good plan, and is the target of the steps.
Grid lagrangian_bound(const Model& model, const Network& network, Incumbent& incumbent, double utility,
                      double until, Pace& pace);

}  // namespace allotter::patrol
