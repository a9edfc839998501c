#pragma once

#include <algorithm>
#include <vector>

#include "match/costs/cost_sample.hpp"
#include "match/matching/maximum_matching.hpp"
#include "match/search/event_queue.hpp"
#include "match/search/primal_dual.hpp"

namespace allotter::match {

/// The primal-dual method of Ford and Fulkerson, "Solving the Transportation Problem", for sparse costs that
/// take few values. A phase moves the prices as far as the nearest free column, and then takes a largest
/// matching of the pairs without slack. It needs one phase for each different length of path, where
/// single paths would sweep the same tied pairs again for each row.
template <class T>
class SparseHungarian {
 public:
  /// The state must be new.
  SparseHungarian(const SparseMatrix<T>& matrix, const Window<T>& window, PrimalDual<double>& state, Run& run)
      : matrix_(matrix), window_(window), state_(state), run_(run), row_price_(matrix.rows) {}

  /// Whether a sample of the cells holds each value twice on average.
  static bool suit(const SparseMatrix<T>& matrix) {
    constexpr std::size_t kSample = 256;
    if (matrix.cells() < kSample) return false;
    Random random(0);
    std::vector<T> sample = sample_cells(matrix, kSample, random);
    std::ranges::sort(sample);
    return 2 * std::ranges::unique(sample).size() > sample.size();
  }

  /// Returns true if every row is matched. Otherwise phases have stopped paying, and ShortestPaths may go on
  /// from the state.
  bool solve() {
    // A phase takes as long as some dozens of long single paths. It is slow if it matches under a sixteenth
    // of the free rows.
    constexpr int kMostSlowPhases = 4;
    constexpr Index kSlowShare = 16;
    Index missing = match_tight_pairs();
    for (int slow = 0; missing > 1 && slow < kMostSlowPhases && !run_.should_stop() && move_prices();) {
      const Index before = std::exchange(missing, match_tight_pairs());
      slow += static_cast<int>(before - missing < std::max(before / kSlowShare, 2));
    }
    return missing == 0;
  }

 private:
  /// Returns the number of rows left free. A column that is taken stays so.
  Index match_tight_pairs() {
    SparseMatrix<double> tight;
    tight.columns = matrix_.columns;
    for (Index row = 0; row < matrix_.rows; ++row) {
      double least = kInfinity;
      matrix_.for_row(row, [&](Index column, T cell) { least = std::min(least, reduced(column, cell)); });
      row_price_[row] = least;
      matrix_.for_row(row, [&](Index column, T cell) {
        const double rounding = (std::abs(least) - state_.price[column]) * 0x1p-50;
        if (window_.allows(cell) && reduced(column, cell) <= least + rounding) tight.add(column, 0);
      });
      tight.end_row();
    }
    const ListGraph graph(tight, {}, 1);
    std::vector<Index> held = state_.held;
    MaximumMatching(graph, held).grow(&run_);
    for (Index row = 0; row < matrix_.rows; ++row) {
      if (held[row] != state_.held[row])
        state_.assign(held[row], row, window_.cost(matrix_.at(row, held[row])));
    }
    return static_cast<Index>(std::ranges::count(held, kNone));
  }

  /// Returns false if no free column is in reach.
  bool move_prices() {
    std::vector<double> distance(matrix_.columns, kUnreachable);
    EventQueue<double> queue;
    std::vector<Index> tied;
    double now = 0;
    double reach = kUnreachable;
    const auto scan = [&](Index row) {
      matrix_.for_row(row, [&](Index column, T cell) {
        const double offered = now + std::max(reduced(column, cell) - row_price_[row], 0.0);
        if (!(offered < std::min(reach, distance[column]))) return;
        distance[column] = offered;
        if (state_.owner[column] == kNone) {
          reach = offered;
        } else if (offered == now) {
          tied.push_back(column);
        } else {
          queue.push({offered, column, Step::column});
        }
      });
    };
    for (Index row = 0; row < matrix_.rows; ++row) {
      if (state_.held[row] == kNone) scan(row);
    }
    for (std::size_t next = 0; next < tied.size() || (!queue.empty() && queue.top().distance < reach);) {
      if (next < tied.size()) {
        scan(state_.owner[tied[next++]]);
        continue;
      }
      const auto event = queue.top();
      queue.pop();
      now = event.distance;
      if (distance[event.index] == now) scan(state_.owner[event.index]);
    }
    if (reach == kUnreachable) return false;
    for (Index column = 0; column < matrix_.columns; ++column)
      state_.price[column] -= std::max(reach - distance[column], 0.0);
    return true;
  }

  [[nodiscard]] double reduced(Index column, T cell) const {
    return window_.cost(cell) - state_.price[column];
  }

  const SparseMatrix<T>& matrix_;
  Window<T> window_;
  PrimalDual<double>& state_;
  Run& run_;
  std::vector<double> row_price_;
};

}  // namespace allotter::match
