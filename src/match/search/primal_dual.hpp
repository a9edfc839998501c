#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "core/base/lists.hpp"
#include "core/base/platform.hpp"
#include "core/pairs/pair_storage.hpp"

namespace allotter::match {

/// The owner of a spare column: one that is set aside to stay unmatched.
inline constexpr Index kSpare = -2;

/// The state of a search: a partial matching, and the dual prices of the columns. Prices only fall.
///
/// With more columns than rows, those left over must end at the highest price. From equal prices that
/// holds by itself. From any others, `set_aside_spares` gives the surplus columns to one dummy row
/// of zero costs. They share the price `spare_price`, which saves padding the problem to a square.
template <class Price>
class PrimalDual {
 public:
  PrimalDual(Index rows, Index columns) : held(rows, kNone), held_cost(rows) {
    reserve_huge(price, columns);
    reserve_huge(owner, columns);
    price.resize(columns);
    owner.resize(columns, kNone);
  }

  /// For a spare column this may be too high; see `sync_spare_prices`.
  std::vector<Price> price;
  /// By column, its row; by row, its column and the cost of that pair.
  std::vector<Index> owner;
  std::vector<Index> held;
  std::vector<Price> held_cost;
  Price spare_price{};
  /// The slack that a search treated as 0, beyond the rounding of these prices.
  double tolerance = 0;

  [[nodiscard]] Index rows() const { return static_cast<Index>(held.size()); }
  [[nodiscard]] Index columns() const { return static_cast<Index>(owner.size()); }
  [[nodiscard]] bool has_spares() const { return has_spares_; }
  [[nodiscard]] const Price& price_of(Index column) const {
    return has_spares_ && owner[column] == kSpare ? spare_price : price[column];
  }

  [[nodiscard]] bool has_prices() const {
    return std::ranges::any_of(price, [](const Price& each) { return each != Price{}; });
  }
  /// Whether so many columns are left over that paths to them stay short, and an auction gains little.
  [[nodiscard]] bool has_many_spares() const { return columns() - rows() > rows() / 32; }

  void assign(Index column, Index row, const Price& cost) {
    owner[column] = row;
    held[row] = column;
    held_cost[row] = cost;
  }

  void release(Index row) {
    if (held[row] != kNone) owner[held[row]] = kNone;
    held[row] = kNone;
  }

  /// Makes the highest-priced surplus columns spare, and caps all prices at the least of theirs.
  void set_aside_spares() {
    if (columns() == rows()) return;
    std::vector<Index> order = indices_below(columns());
    const auto surplus = order.begin() + (columns() - rows());
    const auto rank = [&](Index column) { return std::pair(price[column], owner[column] < 0); };
    sync_spare_prices();
    std::ranges::nth_element(order, surplus - 1, [&](Index a, Index b) { return rank(b) < rank(a); });
    spare_price = price[*(surplus - 1)];
    others_.clear();
    for (auto column = order.begin(); column != order.end(); ++column) {
      price[*column] = std::min(price[*column], spare_price);
      if (column < surplus) {
        if (owner[*column] >= 0) release(owner[*column]);
        owner[*column] = kSpare;
      } else {
        if (owner[*column] == kSpare) owner[*column] = kNone;
        others_.emplace_back(price[*column], *column);
      }
    }
    std::ranges::make_heap(others_);
    synced_price_ = spare_price;
    has_spares_ = true;
  }

  /// Writes `spare_price` into the price of each spare column, for code that reads `price` whole.
  void sync_spare_prices() {
    if (!has_spares_ || synced_price_ == spare_price) return;
    for (Index column = 0; column < columns(); ++column) {
      price[column] = owner[column] == kSpare ? spare_price : price[column];
    }
    synced_price_ = spare_price;
  }

  /// The columns that are not spare wait in a queue. This removes and returns the one of highest price.
  Index pop_other() {
    while (!others_.empty()) {
      std::ranges::pop_heap(others_);
      const auto [queued_price, column] = others_.back();
      others_.pop_back();
      if (queued_price == price[column]) return column;
      push_other(column);
    }
    return kNone;
  }

  void push_other(Index column) {
    others_.emplace_back(price[column], column);
    std::ranges::push_heap(others_);
  }

 private:
  bool has_spares_ = false;
  Price synced_price_{};
  /// A max-heap whose keys may be too high; they are corrected as they surface.
  std::vector<std::pair<Price, Index>> others_;
};

}  // namespace allotter::match
