#pragma once

#include "allotter/pair_table.hpp"

namespace allotter::match::small {

/// Rows are padded to a multiple of this, which no vector is longer than.
inline constexpr Index kLanes = 8;

/// A matrix with no more rows than columns, and the memory to solve it in. Each array by column is padded.
struct Work {
  Index rows;
  Index columns;
  Index stride;
  /// Each cell is multiplied by this, and then counts as no more than the cap.
  double sign;
  double cost_cap;
  /// Overwritten. A row's padding must repeat one of its cells.
  double* cells;
  /// Six arrays by column.
  double* reals;
  /// Two arrays by column, and then the answer: by row, its column.
  Index* indices;

  [[nodiscard]] Index* column_of() const { return indices + 2 * stride; }
};

/// Shortest augmenting paths over whole rows. Returns false, with no verdict, if a cell is invalid, if there
/// seems to be no full matching, if the numbers are too far apart in size for doubles to decide, or if the
/// paths are long.
bool solve(const Work& work);

}  // namespace allotter::match::small
