#pragma once

#include <cstdint>

#include "core/run.hpp"
#include "match/window.hpp"

namespace allotter::match {

/// The costs of a sparse problem, for PathSearch and Auction. Forbidden cells cost infinity.
template <class T>
class SparseCosts {
 public:
  using Price = double;
  static constexpr bool kPartial = false;

  SparseCosts(const SparseMatrix<T>& matrix, const Window<T>& window) : matrix_(matrix), window_(window) {}

  template <class Visit>
  void for_row(Index row, Visit visit) const {
    const Window<T> window = window_;
    matrix_.for_row(row, [&](Index column, T cell) { visit(column, window.cost(cell)); });
  }

  void prefetch(Index row) const {
    __builtin_prefetch(matrix_.column.data() + matrix_.start[row]);
    __builtin_prefetch(matrix_.value.data() + matrix_.start[row]);
  }

  static bool fill(const double* /*price*/, Run& run) { return !run.should_stop(); }
  static std::uint64_t rows_read() { return 0; }

 private:
  const SparseMatrix<T>& matrix_;
  Window<T> window_;
};

}  // namespace allotter::match
