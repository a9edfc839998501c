#pragma once

#include <memory>
#include <span>
#include <vector>

#include "match/costs/kernels.hpp"

/// How a search reads costs, whatever the cells are. A row of a matrix takes one vector pass
/// (matrix_costs.cpp), and a row of points a search of a k-d tree (point_costs.cpp). A pair's reduced cost is
/// its cost less its column's price, and its slack is that less its row's price.
namespace allotter::match {

/// Reads one row under given prices, then answers questions about its reduced costs. Each thread needs its
/// own. From one read to the next, prices may only fall.
class RowScan {
 public:
  /// Columns and their costs, valid until the next call.
  struct Cells {
    std::span<Index> columns;
    std::span<double> costs;
  };

  static constexpr Index kAllTies = std::numeric_limits<Index>::max();

  virtual ~RowScan() = default;

  /// Returns the least cost - (price + offset). Throws InvalidCell.
  virtual double read(Index row, const double* price, double offset) = 0;

  /// A limit that about 17 of the reduced costs are at or under, so that those fit in a shortlist.
  [[nodiscard]] virtual double cutoff() const = 0;

  /// Some cells, among them all whose reduced cost is under `limit`, and about `ties` of those equal to it.
  /// Rows take their ties from different places, so that they do not compete for the same few.
  virtual Cells cells_up_to(double limit, Index ties) = 0;

  /// Returns the row's least slack, and calls visit(column) for each allowed pair with at most `limit`.
  template <class Visit>
  double read_slacks(Index row, const double* price, double row_price, double limit, Visit visit) {
    const double least = read(row, price, row_price);
    if (least > limit) return least;
    const auto [columns, costs] = cells_up_to(limit, kAllTies);
    for (std::size_t k = 0; k < columns.size(); ++k) {
      if (costs[k] < kInfinity && costs[k] - (price[columns[k]] + row_price) <= limit) visit(columns[k]);
    }
    return least;
  }

 protected:
  /// Fibonacci hashing, which spreads neighbouring rows evenly.
  static std::uint32_t scrambled(Index row) { return static_cast<std::uint32_t>(row) * 0x9e3779b9U; }
};

/// The costs of a dense problem, row by row.
class DenseCosts {
 public:
  DenseCosts(Index rows, Index columns) : rows_(rows), columns_(columns) {}
  virtual ~DenseCosts() = default;

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index columns() const { return columns_; }
  /// It refers to these costs. Unless this is overridden, it reads whole rows through `row`.
  [[nodiscard]] virtual std::unique_ptr<RowScan> scan() const;
  /// A row's costs, infinite where forbidden: in `buffer`, or where they are stored. An invalid cell either
  /// throws InvalidCell, or comes as NaN or minus infinity.
  virtual const double* row(Index index, double* buffer) const = 0;
  [[nodiscard]] virtual double at(Index row, Index column) const = 0;
  /// Whether a scan's time follows the cells that it returns, so that it pays to ask for few at a time.
  [[nodiscard]] virtual bool is_indexed() const { return false; }

 private:
  Index rows_;
  Index columns_;
};

/// The matrix must have contiguous rows.
template <class T>
std::unique_ptr<DenseCosts> dense_costs(const Matrix<T>& matrix, const Window<T>& window);

/// It refers to the points.
std::unique_ptr<DenseCosts> dense_costs(const Distances& points, const Window<double>& window);

/// The best allowed cell of each row and column, or the window's worst if it has none.
template <class T>
struct BestCells {
  /// Throws InvalidCell.
  template <class M>
  BestCells(const M& matrix, const Window<T>& window)
      : of_rows(matrix.rows, window.worst()), of_columns(matrix.columns, window.worst()) {
    for (Index row = 0; row < matrix.rows; ++row) {
      if constexpr (kIsDense<M>) {
        const auto best_cells = kernels::chosen().for_cells<T>().best_cells;
        if (!best_cells({matrix.row(row), matrix.columns, window}, of_columns.data(), &of_rows[row]))
          throw InvalidCell();
      } else {
        matrix.for_row(row, [&](Index column, T cell) {
          if (window.allows(cell) && window.better(cell, of_rows[row])) of_rows[row] = cell;
          if (window.allows(cell) && window.better(cell, of_columns[column])) of_columns[column] = cell;
        });
      }
    }
  }

  std::vector<T> of_rows;
  std::vector<T> of_columns;
};

}  // namespace allotter::match
