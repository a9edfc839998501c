#pragma once

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <vector>

#include "match/search/event_queue.hpp"
#include "match/search/primal_dual.hpp"

namespace allotter::match {

/// Shortest augmenting paths by Dijkstra's method, as in Jonker and Volgenant, "A Shortest Augmenting
/// Path Algorithm for Dense and Sparse Linear Assignment Problems". One search costs O(E log E).
///
/// It keeps this invariant: each matched row holds a column of least reduced cost.
///
/// A Graph gives for_row(row, visit(column, cost)). If Graph::kIsShortlist, that is only a shortlist, and the
/// rest of the row enters the queue as one event at a lower bound on its distance, which is seldom met.
template <class Graph>
class ShortestPaths {
 public:
  using Price = typename Graph::Price;

  /// No path is as long as `unreachable`, or as short as its negative.
  ShortestPaths(Graph& graph, PrimalDual<Price>& state, const Price& unreachable)
      : graph_(graph),
        state_(state),
        unreachable_(unreachable),
        distance_(state.columns(), unreachable),
        via_(state.columns()),
        offset_(state.rows()) {}

  /// Restores the invariant after prices were set by other means, then matches each free row whose best
  /// column is free. Returns the rows that are still free.
  std::vector<Index> match_greedily() {
    for (Index row = 0; row < state_.rows(); ++row) {
      const Index column = state_.held[row];
      if (column != kNone && best_of(row).reduced < state_.held_cost[row] - state_.price[column]) {
        state_.release(row);
      }
    }
    std::vector<Index> free_rows;
    for (Index row = 0; row < state_.rows(); ++row) {
      if (state_.held[row] != kNone) continue;
      const Choice best = best_of(row);
      if (best.column == kNone) {
        free_rows.push_back(row);
      } else {
        state_.assign(best.column, row, best.cost);
      }
    }
    return free_rows;
  }

  /// Matches a free row. Returns false, and changes nothing, if no path leads to a free column.
  bool augment(Index root) {
    shortest_ = spare_distance_ = unreachable_;
    end_ = kNone;
    now_ = -unreachable_;
    offset_[root] = Price{};
    scan(root, Step::refresh_row);
    for (std::size_t next = 0; now_ < shortest_;) {
      if (next < tied_.size()) {
        settle(tied_[next++]);
      } else if (!queue_.empty() && queue_.top().distance < shortest_) {
        const auto event = queue_.top();
        queue_.pop();
        handle(event);
      } else {
        break;
      }
    }
    if (end_ != kNone) {
      lower_prices();
      flip_path(root);
      assert(state_.owner[end_] != kNone && state_.owner[state_.held[root]] == root && "the path is flipped");
    }
    reset();
    return end_ != kNone;
  }

  [[nodiscard]] std::uint64_t rows_scanned() const { return rows_scanned_; }

 private:
  /// How a column was reached. The row may be kSpare.
  struct Via {
    Index row = kNone;
    Price cost{};
  };

  /// The least reduced cost that a row can have, and a free column that has it, if any.
  struct Choice {
    Price reduced;
    Index column = kNone;
    Price cost{};
  };

  Choice best_of(Index row) {
    Choice best{unreachable_};
    if constexpr (Graph::kIsShortlist) best.reduced = std::min(unreachable_, graph_.unlisted_bound(row));
    graph_.for_row(row, [&](Index column, const Price& cost) {
      best.reduced = std::min<Price>(best.reduced, cost - state_.price_of(column));
    });
    if (state_.held[row] != kNone || !(best.reduced < unreachable_)) return best;
    graph_.for_row(row, [&](Index column, const Price& cost) {
      if (cost - state_.price[column] == best.reduced && best.column == kNone &&
          state_.owner[column] == kNone) {
        best = {best.reduced, column, cost};
      }
    });
    return best;
  }

  void handle(const typename EventQueue<Price>::Event& event) {
    const auto& [distance, index, step] = event;
    now_ = distance;
    if (step == Step::column) {
      if (!(distance_[index] < distance)) settle(index);
    } else if (step == Step::enter_spares) {
      if (!(spare_distance_ < distance)) queue_next_after_spares();
    } else if (step == Step::leave_spares) {
      reach(index, distance, {kSpare, {}});
      queue_next_after_spares();
    } else if constexpr (Graph::kIsShortlist) {
      read_again(index, step);
    }
  }

  void settle(Index column) {
    const Index row = state_.owner[column];
    offset_[row] = now_ - (state_.held_cost[row] - state_.price[column]);
    scan(row, Step::refresh_row);
  }

  void scan(Index row, Step at_bound) {
    ++rows_scanned_;
    const Price offset = offset_[row];
    graph_.for_row(row, [&](Index column, const Price& cost) { relax(row, offset, column, cost); });
    if constexpr (Graph::kIsShortlist) {
      const Price distance = std::max(now_, offset + graph_.unlisted_bound(row));
      if (distance < shortest_) queue_.push({distance, row, at_bound});
    }
  }

  void read_again(Index row, Step step) {
    state_.sync_spare_prices();
    if (step == Step::refresh_row) {
      graph_.refresh(row, state_.price.data());
      scan(row, Step::whole_row);
      return;
    }
    const Price offset = offset_[row];
    Price until = shortest_;
    if (graph_.is_indexed()) {
      // An index returns only the cells that are asked for, so the reach is doubled each time.
      const Price further = now_ + (now_ - (offset + best_of(row).reduced));
      if (now_ < further && further < until) queue_.push({until = further, row, Step::whole_row});
    }
    const auto [columns, costs] = graph_.cells_under(row, state_.price.data(), until - offset);
    // Free columns come first, since each shortens the path that the others have to beat.
    for (const bool free : {true, false}) {
      for (std::size_t k = 0; k < columns.size(); ++k) {
        if ((state_.owner[columns[k]] == kNone) == free) relax(row, offset, columns[k], costs[k]);
      }
    }
  }

  void relax(Index row, const Price& offset, Index column, const Price& cost) {
    const Price distance = offset + (cost - state_.price[column]);
    if (!(distance < std::min(shortest_, distance_[column]))) return;
    // The clamps to now_ keep rounding from reopening a settled column.
    if (state_.owner[column] != kSpare) {
      reach(column, std::max(distance, now_), {row, cost});
    } else if (const Price to_spare = std::max<Price>(offset + (cost - state_.spare_price), now_);
               to_spare < spare_distance_) {
      spare_distance_ = to_spare;
      spare_entry_ = column;
      via_[column] = {row, cost};
      queue_.push({to_spare, column, Step::enter_spares});
    }
  }

  void reach(Index column, const Price& distance, const Via& via) {
    if (!(distance < distance_[column])) return;
    if (distance_[column] == unreachable_) reached_.push_back(column);
    distance_[column] = distance;
    via_[column] = via;
    if (state_.owner[column] != kNone) {
      graph_.prefetch(state_.owner[column]);
      if (distance == now_) {
        tied_.push_back(column);
      } else {
        queue_.push({distance, column, Step::column});
      }
    } else if (distance < shortest_) {
      shortest_ = distance;
      end_ = column;
    }
  }

  /// The dummy row reaches every column. They are queued one at a time, nearest first.
  void queue_next_after_spares() {
    const Index column = state_.pop_other();
    if (column == kNone) return;
    popped_.push_back(column);
    const Price distance = spare_distance_ + (state_.spare_price - state_.price[column]);
    queue_.push({std::max(distance, now_), column, Step::leave_spares});
  }

  void lower_prices() {
    for (const Index column : reached_) {
      if (distance_[column] < shortest_) state_.price[column] -= shortest_ - distance_[column];
    }
    if (spare_distance_ < shortest_) state_.spare_price -= shortest_ - spare_distance_;
  }

  void flip_path(Index root) {
    for (Index column = end_;;) {
      const auto& [row, cost] = via_[column];
      if (row == kSpare) {
        state_.owner[column] = kSpare;
        state_.price[column] = state_.price[spare_entry_] = state_.spare_price;
        column = spare_entry_;
        popped_.push_back(column);
        continue;
      }
      const Index left = state_.held[row];
      state_.assign(column, row, cost);
      if (row == root) return;
      column = left;
    }
  }

  void reset() {
    for (const Index column : reached_) distance_[column] = unreachable_;
    for (const Index column : popped_) {
      if (state_.owner[column] != kSpare) state_.push_other(column);
    }
    reached_.clear();
    tied_.clear();
    popped_.clear();
    queue_.clear();
  }

  Graph& graph_;
  PrimalDual<Price>& state_;
  Price unreachable_;
  std::vector<Price> distance_;
  std::vector<Via> via_;
  /// A scanned row's distance less its own price.
  std::vector<Price> offset_;
  std::vector<Index> reached_;
  /// Columns at distance now_. They skip the heap, and so come before any read of a whole row.
  std::vector<Index> tied_;
  std::vector<Index> popped_;
  EventQueue<Price> queue_;
  Price now_{};
  /// The nearest free column so far, and its distance.
  Index end_ = kNone;
  Price shortest_{};
  Index spare_entry_ = kNone;
  Price spare_distance_{};
  std::uint64_t rows_scanned_ = 0;
};

}  // namespace allotter::match
