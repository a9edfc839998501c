#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "core/numbers/random.hpp"
#include "match/matching/largest_matching.hpp"
#include "match/model/ending.hpp"
#include "match/search/event_queue.hpp"
#include "match/search/market.hpp"

namespace allotter::match {

/// The primal-dual method of Ford and Fulkerson, "Solving the Transportation Problem", for sparse costs that
/// take few values. A phase moves the prices as far as the nearest free column, and then takes a largest
/// matching of the pairs without slack. It needs one phase for each different length of path, where
/// single paths would sweep the same tied pairs again for each row.
template <class T>
class TiePhases {
 public:
  /// The market must be new.
  TiePhases(const SparseMatrix<T>& matrix, const Window<T>& window, Market<double>& market, Run& run)
      : matrix_(matrix), window_(window), market_(market), run_(run), row_price_(matrix.rows) {}

  /// Whether a sample of the cells holds each value twice on average.
  static bool suit(const SparseMatrix<T>& matrix) {
    std::array<T, 256> sample{};
    if (matrix.cells() < sample.size()) return false;
    Random random(0);
    for (T& cell : sample) cell = matrix.value[random.bits() % matrix.cells()];
    std::ranges::sort(sample);
    return 2 * std::ranges::unique(sample).size() > sample.size();
  }

  /// Returns true if every row is matched. Otherwise phases have stopped paying, and PathSearch may go on
  /// from the market.
  bool solve() {
    // A phase costs as much as some dozens of single paths that sweep a good part of the graph.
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
        const double rounding = (std::abs(least) - market_.price[column]) * 0x1p-50;
        if (window_.allows(cell) && reduced(column, cell) <= least + rounding) tight.add(column, 0);
      });
      tight.end_row();
    }
    AllowedGraph<SparseMatrix<double>> graph(tight, 1);
    graph.allow({});
    std::vector<Index> held = market_.held;
    LargestMatching(graph, held).grow(&run_);
    for (Index row = 0; row < matrix_.rows; ++row) {
      if (held[row] != market_.held[row])
        market_.give(held[row], row, window_.cost(matrix_.at(row, held[row])));
    }
    return static_cast<Index>(std::ranges::count(held, kNone));
  }

  /// Returns false if no free column is in reach.
  bool move_prices() {
    std::vector<double> distance(matrix_.columns, kHorizon);
    EventQueue<double> queue;
    std::vector<Index> tied;
    double now = 0;
    double reach = kHorizon;
    const auto scan = [&](Index row) {
      matrix_.for_row(row, [&](Index column, T cell) {
        const double offered = now + std::max(reduced(column, cell) - row_price_[row], 0.0);
        if (!(offered < std::min(reach, distance[column]))) return;
        distance[column] = offered;
        if (market_.owner[column] == kNone) {
          reach = offered;
        } else if (offered == now) {
          tied.push_back(column);
        } else {
          queue.push({offered, column, Step::column});
        }
      });
    };
    for (Index row = 0; row < matrix_.rows; ++row) {
      if (market_.held[row] == kNone) scan(row);
    }
    for (std::size_t next = 0; next < tied.size() || (!queue.empty() && queue.top().distance < reach);) {
      if (next < tied.size()) {
        scan(market_.owner[tied[next++]]);
        continue;
      }
      const auto event = queue.top();
      queue.pop();
      now = event.distance;
      if (distance[event.index] == now) scan(market_.owner[event.index]);
    }
    if (reach == kHorizon) return false;
    for (Index column = 0; column < matrix_.columns; ++column)
      market_.price[column] -= std::max(reach - distance[column], 0.0);
    return true;
  }

  [[nodiscard]] double reduced(Index column, T cell) const {
    return window_.cost(cell) - market_.price[column];
  }

  const SparseMatrix<T>& matrix_;
  Window<T> window_;
  Market<double>& market_;
  Run& run_;
  std::vector<double> row_price_;
};

}  // namespace allotter::match
