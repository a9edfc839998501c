#pragma once

#include <vector>

#include "core/run/pace.hpp"
#include "patrol/model/network.hpp"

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

/// For each stop, the most in fees that an agent with this duty can collect there and later; the start has
/// no fee. That is minus infinity where it could not keep its anchors. Fees are only ever added, since taking
/// a large one off again would lose the small ones. Incomplete if the run stops.
void collect_fees(const Model& model, const Network& network, const Duty& duty, const Grid& fees,
                  Grid& onward, Run& run);

/// Each site at its most, as if it were visited at every step or every agent earned its weight each time.
double simple_ceiling(const Model& model);

/// Lets each site pay a fee for each visit that it takes, and each agent collect the fees on its way. Both
/// sides then choose alone, by longest paths, and what they make together bounds the utility. The fees
/// start level, and subgradient steps bring the bound towards that of the LP.
/// `utility` is that of a good plan. Returns the best fees, or an empty grid if the run stops.
Grid lower_the_ceiling(const Model& model, const Network& network, Record& record, double utility,
                       double until, Pace& pace);

}  // namespace allotter::patrol
