#pragma once

#include <span>

#include "allotter/result.hpp"
#include "core/pair_storage.hpp"

/// The best sum of a dense matrix as bare indices, with no prices, names or limits. It is for callers who
/// solve many small matrices, where what solve() prepares would cost more than the search.
namespace allotter::match {

struct BareRequest {
  Sense sense = Sense::minimize;
  /// When minimising, a greater cell counts as this much.
  double ceiling = kInfinity;
  /// As in Options.
  int threads = 0;
};

enum class BareEnding : std::uint8_t {
  solved,
  /// There is no full matching. The answer is the best of those with the most pairs.
  partial,
  /// A cell is NaN, or infinitely good.
  invalid
};

/// Gives each row its column, or kNone.
template <PairValue T>
BareEnding solve_bare(const Matrix<T>& matrix, const BareRequest& request, std::span<Index> column_of);

}  // namespace allotter::match
