#pragma once

#include "core/numbers/random.hpp"
#include "match/costs/costs.hpp"

namespace allotter::match {

/// Stored cells, drawn with replacement. There must be some.
template <class M>
std::vector<typename M::Value> sample_cells(const M& matrix, std::size_t count, Random& random) {
  std::vector<typename M::Value> sample(count);
  for (auto& cell : sample) {
    if constexpr (kIsDense<M>) {
      const Index row = random.below(matrix.rows);
      cell = matrix.at(row, random.below(matrix.columns));
    } else {
      cell = matrix.value[random.bits() % matrix.cells()];
    }
  }
  return sample;
}

/// A big M is a huge cost that a user writes for "forbidden". This is the greatest finite cost, if it comes
/// twice and lies `leap` times as far from the others as they spread. Otherwise it is infinity.
double big_m_among(std::span<const double> costs, double leap);

/// What a few hundred cells say of the costs. It guides the choice of a search, and proves nothing.
///
/// What two rows gain by swapping two columns does not depend on the prices. Where such swaps
/// often gain nothing, many plans are equally good.
struct CostSample {
  explicit CostSample(const DenseCosts& costs);

  /// Infinity if there is none. The swaps below avoid it.
  double big_m = kInfinity;
  /// The share of swaps that gain nothing but rounding error.
  double tied_share = 0;
  /// The median gain of the others, or 0.
  double typical_swap = 0;
};

}  // namespace allotter::match
