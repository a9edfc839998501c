#pragma once

#include <algorithm>

#include "match/costs/dense_costs.hpp"

namespace allotter::match {

/// Finds the pairs of small slack in a row, where slack = cost - (column price + row price). One to a thread.
template <class M>
class SlackScan;

template <class M>
  requires kIsDense<M>
class SlackScan<M> {
 public:
  /// The slacks are those of `costs`, and the cells those of the matrix.
  SlackScan(const M& matrix, const Window<typename M::Value>& /*window*/, const DenseCosts* costs)
      : matrix_(matrix), scan_(costs->scan()) {}

  /// Returns the least slack, and calls visit(column, cell) for each allowed pair with at most `limit`.
  template <class Visit>
  double read(Index row, const double* price, double row_price, double limit, Visit visit) {
    const double least = scan_->read(row, price, row_price);
    if (least > limit) return least;
    const auto [columns, costs] = scan_->cells_up_to(limit, RowScan::kAllTies);
    for (std::size_t k = 0; k < columns.size(); ++k) {
      if (costs[k] < kInfinity && costs[k] - (price[columns[k]] + row_price) <= limit) {
        visit(columns[k], matrix_.at(row, columns[k]));
      }
    }
    return least;
  }

 private:
  const M& matrix_;
  std::unique_ptr<RowScan> scan_;
};

template <class T>
class SlackScan<SparseMatrix<T>> {
 public:
  SlackScan(const SparseMatrix<T>& matrix, const Window<T>& window, const DenseCosts* /*costs*/)
      : matrix_(matrix), window_(window) {}

  template <class Visit>
  double read(Index row, const double* price, double row_price, double limit, Visit visit) {
    double least = kInfinity;
    matrix_.for_row(row, [&](Index column, T cell) {
      const double slack = window_.cost(cell) - (price[column] + row_price);
      least = std::min(least, slack);
      if (slack <= limit && window_.allows(cell)) visit(column, cell);
    });
    return least;
  }

 private:
  const SparseMatrix<T>& matrix_;
  Window<T> window_;
};

}  // namespace allotter::match
