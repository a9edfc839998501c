#pragma once

#include <span>

#include "allotter/result.hpp"
#include "core/pairs/pair_storage.hpp"

/// What Python's drop-ins call: a dense matrix, with no prices, names or limits. It is for callers who solve
/// many small matrices, where what solve() prepares would cost more than the search.
namespace allotter::match {

struct LapRequest {
  Sense sense = Sense::minimize;
  /// When minimising, a greater cell counts as this much.
  double cost_cap = kInfinity;
  /// As in Options.
  int threads = 0;
};

enum class LapEnding : std::uint8_t {
  solved,
  /// There is no full matching. The answer is the best of those with the most pairs.
  partial,
  /// A cell is NaN, or infinitely good.
  invalid
};

/// Gives each row its column, or kNone.
template <PairValue T>
LapEnding solve_lap(const Matrix<T>& matrix, const LapRequest& request, std::span<Index> column_of);

}  // namespace allotter::match
