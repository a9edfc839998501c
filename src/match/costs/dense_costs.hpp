#pragma once

#include <memory>
#include <span>

#include "match/model/window.hpp"

namespace allotter::match {

/// Reads one row under given prices, then answers questions about its reduced costs. One to a thread.
/// From one read to the next, prices may only fall.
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

  /// A value that about 17 of the reduced costs do not exceed.
  [[nodiscard]] virtual double cutoff() const = 0;

  /// Some cells, among them all whose reduced cost is under `limit`, and about `ties` of those equal to it.
  /// Rows take their ties from different places, so that they do not compete for the same few.
  virtual Cells cells_up_to(double limit, Index ties) = 0;
};

/// The costs of a dense problem, row by row, whatever its cells are.
class DenseCosts {
 public:
  DenseCosts(Index rows, Index columns) : rows_(rows), columns_(columns) {}
  virtual ~DenseCosts() = default;

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index columns() const { return columns_; }
  [[nodiscard]] virtual std::unique_ptr<RowScan> scan() const = 0;
  /// A row's costs, infinite where forbidden: in `room`, or where they are stored. An invalid cell either
  /// throws InvalidCell, or comes as NaN or minus infinity.
  virtual const double* row(Index index, double* room) const = 0;
  [[nodiscard]] virtual double at(Index row, Index column) const = 0;
  /// A scan costs only as much as the cells that it returns, so it pays to ask for few at a time.
  [[nodiscard]] virtual bool is_indexed() const { return false; }

 private:
  Index rows_;
  Index columns_;
};

/// The matrix must have contiguous rows.
template <class T>
std::unique_ptr<DenseCosts> dense_costs(const Matrix<T>& matrix, const Window<T>& window);

/// A scan for any costs, through their whole rows. It refers to them.
std::unique_ptr<RowScan> whole_row_scan(const DenseCosts& costs);

/// It refers to the points.
std::unique_ptr<DenseCosts> dense_costs(const Distances& points, const Window<double>& window);

}  // namespace allotter::match
