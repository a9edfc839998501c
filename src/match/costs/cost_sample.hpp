#pragma once

#include "match/costs/dense_costs.hpp"

namespace allotter::match {

/// The greatest finite cost, if it comes twice and lies `leap` times as far from the others as they spread.
/// Otherwise infinity.
double stand_in_among(std::span<const double> costs, double leap);

/// What a few hundred cells say of the costs. It guides the choice of a search, and proves nothing.
///
/// Two rows that trade two columns gain or lose something, whatever the prices are. Where such swaps
/// often gain nothing, many plans are equally good.
struct CostSample {
  explicit CostSample(const DenseCosts& costs);

  /// A cost far above all others, as stands in for "forbidden", or infinity. The swaps below avoid it.
  double stand_in = kInfinity;
  /// The share of swaps that gain nothing but rounding error.
  double tied_share = 0;
  /// The median gain of the others, or 0.
  double typical_swap = 0;
};

}  // namespace allotter::match
