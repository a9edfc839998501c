#pragma once

#include <algorithm>
#include <vector>

#include "core/pairs/pair_storage.hpp"

namespace allotter::match {

/// Each row takes as many different columns as it needs, and each column holds up to its capacity.
/// The last column is a dummy: it has no limit, a row may take it many times, and it costs more than any two
/// plans differ by. So a least flow has as many real pairs as can be. Price is an exact integer type.
template <class Price>
struct Network {
  /// Each row ends with its dummy cell.
  SparseMatrix<Price> costs;
  std::vector<Index> needs;
  std::vector<Index> capacities;
  /// Longer than any path.
  Price unreachable;
  /// Two flows differ in cost by less than this exactly if they have equally many real pairs.
  Price spread;

  [[nodiscard]] Index dummy() const { return costs.columns - 1; }
  [[nodiscard]] Index first_cell(Index row) const { return static_cast<Index>(costs.start[row]); }

  /// kNone if the pair is forbidden.
  [[nodiscard]] Index cell_of(Index row, Index column) const {
    if (first_cell(row + 1) - first_cell(row) == costs.columns) return first_cell(row) + column;
    const Index* columns = costs.column.data();
    const Index* found = std::lower_bound(columns + first_cell(row), columns + first_cell(row + 1), column);
    return *found == column ? static_cast<Index>(found - columns) : kNone;
  }
};

struct Holding {
  Index row = kNone;
  Index cell = kNone;
  /// It may not be given up.
  bool is_kept = false;
};

/// The cells that are held, and the columns' prices. A cell's reduced cost is its cost less that price.
/// The flow is a least one while no row holds a cell of greater reduced cost than an open one, and the
/// columns with room have the highest price.
template <class Price>
class Flow {
 public:
  explicit Flow(const Network<Price>& network)
      : price(network.costs.columns),
        capacities(network.capacities),
        network_(network),
        slot_(network.costs.cells(), kOpen),
        members_(network.costs.columns) {}

  std::vector<Price> price;
  /// The network's, except while the flow is being filled.
  std::vector<Index> capacities;

  [[nodiscard]] const Network<Price>& network() const { return network_; }
  [[nodiscard]] Index column_of(Index cell) const { return network_.costs.column[cell]; }
  [[nodiscard]] Price reduced(Index cell) const {
    return network_.costs.value[cell] - price[column_of(cell)];
  }
  /// A dummy cell is always open.
  [[nodiscard]] bool is_open(Index cell) const { return slot_[cell] == kOpen; }
  [[nodiscard]] bool is_held(Index cell) const { return slot_[cell] >= 0; }
  [[nodiscard]] const std::vector<Holding>& members(Index column) const { return members_[column]; }
  [[nodiscard]] bool has_room(Index column) const {
    return std::ssize(members_[column]) < capacities[column];
  }

  [[nodiscard]] std::vector<Holding> holdings() const {
    std::vector<Holding> all;
    for (const auto& of_column : members_) all.insert(all.end(), of_column.begin(), of_column.end());
    return all;
  }

  [[nodiscard]] Price cost() const {
    Price sum{};
    for (const Holding& holding : holdings()) sum += network_.costs.value[holding.cell];
    return sum;
  }

  void take(const Holding& holding) {
    const Index column = column_of(holding.cell);
    if (column != network_.dummy()) slot_[holding.cell] = static_cast<Index>(members_[column].size());
    members_[column].push_back(holding);
  }

  void drop(Index cell) {
    auto& others = members_[column_of(cell)];
    if (is_held(cell)) {
      others[slot_[cell]] = others.back();
      slot_[others.back().cell] = slot_[cell];
      slot_[cell] = kOpen;
    } else {
      *std::ranges::find(others, cell, &Holding::cell) = others.back();
    }
    others.pop_back();
  }

  /// The cell must not be held.
  void ban(Index cell) { slot_[cell] = kBanned; }

  /// Drops and allows every cell.
  void clear() {
    std::ranges::fill(slot_, kOpen);
    for (auto& of_column : members_) of_column.clear();
  }

 private:
  static constexpr Index kOpen = -1;
  static constexpr Index kBanned = -2;

  const Network<Price>& network_;
  /// For a held cell, its place among its column's members.
  std::vector<Index> slot_;
  std::vector<std::vector<Holding>> members_;
};

/// For each two columns, the cheapest way for a member of one to move to the other. That does not depend on
/// the prices, so a search reads one entry for each column instead of each member's whole row.
///
/// An entry whose row has moved on is still a lower bound. It is replaced only when a search wants it, from a
/// heap that is built on first need.
template <class Price>
class Exchanges {
 public:
  struct Exchange {
    Price change;
    Index row = kNone;
    Index left = kNone;
    Index taken = kNone;
  };

  explicit Exchanges(const Flow<Price>& flow)
      : flow_(flow),
        network_(flow.network()),
        width_(network_.costs.columns),
        best_(width_ * width_, {network_.unreachable}),
        heaps_(best_.size()) {}

  /// By target column, a lower bound on the change in cost.
  [[nodiscard]] const Exchange* from(Index column) const { return best_.data() + column * width_; }

  /// The true best. Its change is `unreachable` if there is none.
  const Exchange& exact(Index from, Index to) {
    Exchange& best = best_[from * width_ + to];
    if (best.row == kNone || is_current(best)) return best;
    auto& heap = heaps_[from * width_ + to];
    if (heap.empty()) {
      for (const Holding& member : flow_.members(from)) {
        const Index cell = network_.cell_of(member.row, to);
        if (cell != kNone && flow_.is_open(cell)) heap.push_back(exchange(member.row, member.cell, cell));
      }
      std::ranges::make_heap(heap, kIsDearer);
    }
    for (; !heap.empty() && !is_current(heap.front()); heap.pop_back())
      std::ranges::pop_heap(heap, kIsDearer);
    return best = heap.empty() ? Exchange{network_.unreachable} : heap.front();
  }

  /// Notes the moves that open up once a row has taken one cell, and perhaps left another.
  void note(Index row, Index taken, Index left) {
    const bool is_real = flow_.is_held(taken);
    const bool has_others =
        left != kNone && flow_.column_of(left) != network_.dummy() && network_.needs[row] > 1;
    for (Index cell = network_.first_cell(row); cell < network_.first_cell(row + 1); ++cell) {
      if (is_real && flow_.is_open(cell)) offer(exchange(row, taken, cell));
      if (has_others && cell != taken && flow_.is_held(cell)) offer(exchange(row, cell, left));
    }
  }

 private:
  static constexpr auto kIsDearer = [](const Exchange& a, const Exchange& b) { return b.change < a.change; };

  [[nodiscard]] bool is_current(const Exchange& move) const {
    return flow_.is_held(move.left) && flow_.is_open(move.taken);
  }

  [[nodiscard]] Exchange exchange(Index row, Index left, Index taken) const {
    return {network_.costs.value[taken] - network_.costs.value[left], row, left, taken};
  }

  void offer(const Exchange& move) {
    const Index from = flow_.column_of(move.left);
    const std::size_t place = from * width_ + flow_.column_of(move.taken);
    if (move.change < best_[place].change) best_[place] = move;
    auto& heap = heaps_[place];
    if (heap.empty()) return;
    // A heap that is mostly out of date is dropped, and built again when it is needed.
    if (heap.size() > 2 * flow_.members(from).size() + 16) {
      heap.clear();
    } else {
      heap.push_back(move);
      std::ranges::push_heap(heap, kIsDearer);
    }
  }

  const Flow<Price>& flow_;
  const Network<Price>& network_;
  std::size_t width_;
  std::vector<Exchange> best_;
  /// Each is empty, or holds every current exchange, and perhaps some that are out of date.
  std::vector<std::vector<Exchange>> heaps_;
};

}  // namespace allotter::match
