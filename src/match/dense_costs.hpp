#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "match/kernels.hpp"
#include "match/window.hpp"

namespace allotter::match {

/// The costs of a dense problem, row by row, whatever the type of its cells.
class DenseCosts {
 public:
  DenseCosts(Index rows, Index columns) : rows_(rows), columns_(columns) {}
  virtual ~DenseCosts() = default;

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index columns() const { return columns_; }

  /// As kernels::ForCells::group_minima, but throws InvalidCell.
  virtual double group_minima(Index row, const double* price, double offset, double* minima) const = 0;
  virtual void gather(Index row, std::span<const Index> columns, double* costs) const = 0;

 private:
  Index rows_;
  Index columns_;
};

/// A matrix with contiguous rows.
template <class T>
class MatrixCosts final : public DenseCosts {
 public:
  MatrixCosts(const Matrix<T>& matrix, const Window<T>& window)
      : DenseCosts(matrix.rows, matrix.columns), matrix_(matrix), window_(window) {}

  double group_minima(Index row, const double* price, double offset, double* minima) const override {
    const double least = kernels_.group_minima({matrix_.row(row), columns(), window_}, price, offset, minima);
    if (std::isnan(least)) throw InvalidCell();
    return least;
  }

  void gather(Index row, std::span<const Index> columns, double* costs) const override {
    const T* cells = matrix_.row(row);
    const Window<T> window = window_;
    for (const Index column : columns) *costs++ = window.cost(cells[column]);
  }

 private:
  Matrix<T> matrix_;
  Window<T> window_;
  const kernels::ForCells<T>& kernels_ = kernels::chosen().for_cells<T>();
};

/// Reads one row under given prices, then answers questions about its reduced costs. One to a thread.
class RowScan {
 public:
  /// Columns and their costs, valid until the next call.
  struct Cells {
    std::span<Index> columns;
    std::span<double> costs;
  };

  explicit RowScan(const DenseCosts& costs);

  /// Returns the least cost - (price + offset).
  double read(Index row, const double* price, double offset = 0);

  /// A value that at least rank + 1 of the reduced costs do not exceed, and seldom many more.
  [[nodiscard]] double cutoff(Index rank) const;

  /// Some cells, among them all whose reduced cost is under `limit`, and those equal to it from at least
  /// `ties` groups. Rows take their ties from different places, so that they do not compete for the same few.
  Cells cells_up_to(double limit, Index ties = std::numeric_limits<Index>::max());

 private:
  const DenseCosts& costs_;
  const kernels::Table& kernels_ = kernels::chosen();
  Index row_ = 0;
  std::vector<double> minima_;
  std::vector<std::int64_t> groups_;
  std::vector<Index> columns_;
  std::vector<double> gathered_;
};

}  // namespace allotter::match
