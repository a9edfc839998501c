#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/run/run.hpp"
#include "match/costs/costs.hpp"

namespace allotter::match {

/// A dense problem seen as a sparse one: each row lists its few best columns, with a lower bound on the
/// reduced cost of all the others. Prices only fall, so that bound stays valid, and a row is read again only
/// when a search reaches it.
class Shortlists {
 public:
  using Price = double;
  static constexpr bool kIsShortlist = true;

  explicit Shortlists(const DenseCosts& costs);

  /// Reads every row, under prices that are all zero. Returns false if the run stopped first.
  bool fill(const double* price, Run& run);

  void refresh(Index row, const double* price) {
    ++rows_read_;
    lists_[row].is_first = false;
    refresh(row, price, *scan_);
  }

  [[nodiscard]] double unlisted_bound(Index row) const { return lists_[row].unlisted_bound; }
  /// A lower bound on the plain costs that the row does not list, if it was only read under zero prices.
  [[nodiscard]] double unlisted_cost_bound(Index row) const {
    return lists_[row].is_first ? unlisted_bound(row) : -kInfinity;
  }
  [[nodiscard]] std::uint64_t rows_read() const { return rows_read_; }

  template <class Visit>
  void for_row(Index row, Visit visit) const {
    const List& list = lists_[row];
    for (Index k = 0; k < list.size; ++k) visit(list.column[k], list.cost[k]);
  }

  /// Reads the whole row for the cells whose reduced cost may be under `limit`.
  RowScan::Cells cells_under(Index row, const double* price, double limit) {
    ++rows_read_;
    scan_->read(row, price, 0);
    return scan_->cells_up_to(limit, 0);
  }

  /// Whether over a quarter of the rows have more best columns than their lists hold.
  [[nodiscard]] bool overflow_with_ties() const;

  [[nodiscard]] bool is_indexed() const { return costs_.is_indexed(); }

  [[gnu::always_inline]] void prefetch(Index row) const {
    const List& list = lists_[row];
    __builtin_prefetch(&list.unlisted_bound);
    __builtin_prefetch(&list.column[14]);
    __builtin_prefetch(&list.cost[2]);
    __builtin_prefetch(&list.cost[10]);
  }

 private:
  /// So many make a list five cache lines long.
  static constexpr Index kCapacity = 25;

  struct List {
    double unlisted_bound = -kInfinity;
    std::int16_t size = 0;
    bool is_first = true;
    std::array<Index, kCapacity> column{};
    std::array<double, kCapacity> cost{};
  };

  void refresh(Index row, const double* price, RowScan& scan);

  const DenseCosts& costs_;
  std::unique_ptr<RowScan> scan_;
  std::vector<List> lists_;
  std::uint64_t rows_read_ = 0;
};

}  // namespace allotter::match
