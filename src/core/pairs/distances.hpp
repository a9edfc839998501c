#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "allotter/pair_table.hpp"

namespace allotter {

/// The mean radius, in kilometres.
inline constexpr double kEarthRadius = 6371.0088;

/// The cells of a view, which may be more than a size_t of 32 bits can count.
inline std::size_t capped_cells(Index rows, Index columns) {
  return std::min<std::uint64_t>(static_cast<std::uint64_t>(rows) * columns, SIZE_MAX / sizeof(double));
}

/// A matrix of the distances between two sets of points. No cell is stored.
struct Distances {
  using Value = double;

  Index rows = 0;
  Index columns = 0;
  Index dimensions = 1;
  /// The points lie on the unit sphere, and distances are arcs of the globe.
  bool on_globe = false;
  std::vector<double> of_rows = {};
  std::vector<double> of_columns = {};

  [[nodiscard]] std::size_t cells() const { return capped_cells(rows, columns); }
  [[nodiscard]] const double* row_point(Index row) const {
    return of_rows.data() + static_cast<std::size_t>(row) * dimensions;
  }
  [[nodiscard]] const double* column_point(Index column) const {
    return of_columns.data() + static_cast<std::size_t>(column) * dimensions;
  }

  [[nodiscard]] double squared(const double* a, const double* b) const {
    double sum = 0;
    for (Index axis = 0; axis < dimensions; ++axis) sum += (a[axis] - b[axis]) * (a[axis] - b[axis]);
    return sum;
  }

  /// The distance, from the square of the straight line.
  [[nodiscard]] double length(double square) const {
    const double line = std::sqrt(square);
    return on_globe ? 2 * kEarthRadius * std::asin(std::min(line / 2, 1.0)) : line;
  }

  [[nodiscard]] double at(Index row, Index column) const {
    return length(squared(row_point(row), column_point(column)));
  }

  /// Valid until this thread's next call.
  [[nodiscard]] const double* row(Index index) const;

  template <class Visit>
  void for_row(Index index, Visit visit) const {
    for (Index column = 0; column < columns; ++column) visit(column, at(index, column));
  }

  [[nodiscard]] Distances transposed() const {
    return {columns, rows, dimensions, on_globe, of_columns, of_rows};
  }

  [[nodiscard]] Distances part(const std::vector<Index>& kept_rows,
                               const std::vector<Index>& kept_columns) const;
};

}  // namespace allotter
