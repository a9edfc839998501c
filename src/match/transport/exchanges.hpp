#pragma once

#include <algorithm>
#include <vector>

#include "match/transport/flow.hpp"

namespace allotter::match {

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
