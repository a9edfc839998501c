#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "core/run/run.hpp"
#include "match/costs/costs.hpp"

namespace allotter::match {

/// The costs of a sparse problem, for ShortestPaths and Auction. Forbidden cells cost infinity.
template <class T>
class SparseCosts final : public RowScan {
 public:
  using Price = double;
  static constexpr bool kIsShortlist = false;

  SparseCosts(const SparseMatrix<T>& matrix, const Window<T>& window) : matrix_(matrix), window_(window) {}

  template <class Visit>
  void for_row(Index row, Visit visit) const {
    const Window<T> window = window_;
    matrix_.for_row(row, [&](Index column, T cell) { visit(column, window.cost(cell)); });
  }

  [[gnu::always_inline]] void prefetch(Index row) const {
    __builtin_prefetch(matrix_.column.data() + matrix_.start[row]);
    __builtin_prefetch(matrix_.value.data() + matrix_.start[row]);
  }

  /// For rows that will be read in this order. A row's start, its cells and their prices each miss the cache,
  /// and each is found from the one before, so they are fetched in three stages: 12, 6 and 2 rows ahead.
  [[gnu::always_inline]] void prefetch(std::span<const Index> rows, const double* price) const {
    if (rows.size() > 12) __builtin_prefetch(&matrix_.start[rows[12]]);
    if (rows.size() > 6) {
      const std::size_t begin = matrix_.start[rows[6]];
      const std::size_t end = std::min(matrix_.start[rows[6] + 1], begin + kFetched);
      for (std::size_t at = begin; at < end; at += 8) __builtin_prefetch(&matrix_.value[at]);
      for (std::size_t at = begin; at < end; at += 16) __builtin_prefetch(&matrix_.column[at]);
      if (end > begin) __builtin_prefetch(&matrix_.value[end - 1]);
      if (end > begin) __builtin_prefetch(&matrix_.column[end - 1]);
    }
    if (rows.size() > 2 && matrix_.columns > kCachedPrices) {
      const std::size_t begin = matrix_.start[rows[2]];
      const std::size_t end = std::min(matrix_.start[rows[2] + 1], begin + kFetched);
      for (std::size_t at = begin; at < end; ++at) __builtin_prefetch(price + matrix_.column[at]);
    }
  }

  static bool fill(const double* /*price*/, Run& run) { return !run.should_stop(); }
  static std::uint64_t rows_read() { return 0; }

  double read(Index row, const double* price, double offset) override {
    double least = kInfinity;
    for_row(row_ = row,
            [&](Index column, double cost) { least = std::min(least, cost - (price[column] + offset)); });
    return least;
  }

  /// A list needs no shortlist.
  [[nodiscard]] double cutoff() const override { return kInfinity; }

  Cells cells_up_to(double /*limit*/, Index /*ties*/) override {
    cells_.column.clear();
    cells_.value.clear();
    for_row(row_, [&](Index column, double cost) { cells_.add(column, cost); });
    return {cells_.column, cells_.value};
  }

 private:
  /// The cells of a row that are prefetched. Past these, the hardware follows by itself.
  static constexpr std::size_t kFetched = 32;
  /// So many prices, 1 MB, stay in the cache and need no prefetch.
  static constexpr Index kCachedPrices = 1 << 17;

  const SparseMatrix<T>& matrix_;
  Window<T> window_;
  Index row_ = 0;
  SparseMatrix<double> cells_;
};

}  // namespace allotter::match
