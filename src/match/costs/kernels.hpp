#pragma once

#include <cstdint>

#include "match/model/window.hpp"

/// The vector loops of `match`, compiled for each instruction set and chosen at run time.
namespace allotter::match::kernels {

/// A row is cut into blocks, and a block into interleaved groups. One vector pass keeps only the least
/// value of each group, so that what follows reads a fraction of the row.
inline constexpr Index kGroupSize = 4;
inline constexpr Index kGroupStride = 8;
inline constexpr Index kBlock = kGroupSize * kGroupStride;
/// Group minima are ranked in this many buckets.
inline constexpr Index kBuckets = 32;

/// The number of groups of a row, with padding to whole buckets.
constexpr Index padded_groups(Index columns) {
  constexpr std::int64_t kSpan = std::int64_t{kBuckets} * kGroupSize;
  return static_cast<Index>((columns + kSpan - 1) / kSpan * kBuckets);
}
constexpr Index first_column(Index group) { return group / kGroupStride * kBlock + group % kGroupStride; }

template <class T>
struct Row {
  const T* cells;
  Index size;
  Window<T> window;
};

template <class T>
struct ForCells {
  /// minima[g] = the least cost - (price + offset) in group g; the padding is left alone.
  /// Returns the least of all, or NaN if a cell is invalid.
  double (*group_minima)(const Row<T>& row, const double* price, double offset, double* minima);
  /// Writes Window::cost of each cell. Returns false if one is invalid.
  bool (*costs)(const Row<T>& row, double* costs);
  /// Sets bit j of `bits` if the window allows cell j, and clears the others.
  void (*allowed_bits)(const Row<T>& row, std::uint64_t* bits);
  /// Sets bit j if cell j is not `usual`, and clears the others.
  void (*unequal_bits)(const Row<T>& row, T usual, std::uint64_t* bits);
  /// Improves each column's best allowed cell, and returns the row's best through `row_best`.
  /// Both start from the window's worst. Returns false if a cell is invalid.
  bool (*best_cells)(const Row<T>& row, T* column_best, T* row_best);
};

struct Table {
  ForCells<float> floats;
  ForCells<double> doubles;
  ForCells<std::int64_t> integers;
  /// The rank-th smallest of the buckets' minima, from 0. At least rank + 1 groups are at or under it.
  double (*bucket_rank)(const double* minima, Index padded, Index rank);
  /// Lists the groups whose minimum is at most `limit`, and returns their number.
  /// `groups` needs room for padded + kBuckets.
  Index (*groups_up_to)(const double* minima, Index padded, double limit, std::int64_t* groups);

  template <class T>
  [[nodiscard]] const ForCells<T>& for_cells() const {
    if constexpr (std::is_same_v<T, float>) {
      return floats;
    } else if constexpr (std::is_same_v<T, double>) {
      return doubles;
    } else {
      return integers;
    }
  }
};

/// The kernels of the best instruction set that this processor has.
const Table& chosen();

}  // namespace allotter::match::kernels
