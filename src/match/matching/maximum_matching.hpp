#pragma once

#include <algorithm>
#include <cassert>
#include <vector>

#include "core/numbers/random.hpp"
#include "core/run/run.hpp"
#include "match/matching/allowed_graph.hpp"
#include "match/model/outcome.hpp"

/// Matchings that ignore costs. A maximum one is found by the depth-first phases with look-ahead of Pothen
/// and Fan, "Computing the Block Triangular Form of a Sparse Matrix". A phase visits each column once, so its
/// time is linear in the pairs. There are at most as many phases as rows, and usually few.
namespace allotter::match {

/// Rows are entered at a random slot, so that no phase repeats the last one's detours.
template <class Graph>
class MaximumMatching {
 public:
  /// `held` gives each row's column or kNone, and is improved in place.
  MaximumMatching(const Graph& graph, std::vector<Index>& held)
      : graph_(graph),
        held_(held),
        owner_(graph.columns(), kNone),
        free_(words_for(graph.columns()), ~Word{0}),
        unseen_(free_.size()),
        look_ahead_(graph.rows()) {}

  /// Returns true if every row is matched. With a run, it gives up when that stops.
  bool grow(Run* run = nullptr) {
    std::vector<std::pair<Index, Index>> waiting;
    for (Index row = 0; row < graph_.rows(); ++row) {
      if (held_[row] == kNone) {
        waiting.emplace_back(graph_.degree(row), row);
      } else {
        take(row, held_[row]);
      }
    }
    // Rows with few choices go first, which matches nested sets of choices with no search at all.
    std::ranges::sort(waiting);
    while (!waiting.empty() && (run == nullptr || !run->should_stop())) {
      if (run != nullptr) run->charge(waiting.size());
      std::ranges::fill(unseen_, ~Word{0});
      if (std::erase_if(waiting, [&](const auto& entry) { return augment(entry.second); }) == 0) break;
    }
    assert(std::ranges::count(held_, kNone) == std::ssize(waiting) && "a path frees no row");
    return waiting.empty();
  }

  [[nodiscard]] Index owner(Index column) const { return owner_[column]; }

 private:
  /// A row on the current path. Its slots are tried from `first` to the end, then from 0 to `first`.
  struct Frame {
    Index row;
    Index first;
    Index slot;
    bool wrapped;
  };

  void take(Index row, Index column) {
    held_[row] = column;
    owner_[column] = row;
    put_bit(free_.data(), column, false);
  }

  bool augment(Index root) {
    path_.clear();
    for (Index row = root; row != kNone; row = descend()) {
      const Index slots = graph_.slots(row);
      const Index first = random_.below(slots);
      path_.push_back({row, first, first, false});
      Index column = graph_.find(row, free_.data(), look_ahead_[row], slots);
      if (column == kNone) continue;
      for (; !path_.empty(); path_.pop_back()) {
        const Index left = held_[path_.back().row];
        take(path_.back().row, column);
        column = left;
      }
      return true;
    }
    return false;
  }

  /// The next row to enter, after backing out of dead ends.
  Index descend() {
    while (!path_.empty()) {
      Frame& frame = path_.back();
      const Index end = frame.wrapped ? frame.first : graph_.slots(frame.row);
      const Index column = graph_.find(frame.row, unseen_.data(), frame.slot, end);
      if (column != kNone) {
        put_bit(unseen_.data(), column, false);
        return owner_[column];
      } else if (frame.wrapped) {
        path_.pop_back();
      } else {
        frame.wrapped = true;
        frame.slot = 0;
      }
    }
    return kNone;
  }

  const Graph& graph_;
  std::vector<Index>& held_;
  std::vector<Index> owner_;
  std::vector<Word> free_;
  std::vector<Word> unseen_;
  /// No free column lies before this slot of a row.
  std::vector<Index> look_ahead_;
  std::vector<Frame> path_;
  Random random_{0};
};

/// Grows `held` as far as the window allows, and returns true if it is then full.
template <class M>
bool complete_matching(const M& matrix, const Window<typename M::Value>& window, std::vector<Index>& held,
                       int threads) {
  if (std::ranges::find(held, kNone) == held.end()) return true;
  if (kIsComputed<M> && window.is_open()) {
    assign_leftovers(held, matrix.columns);
    return true;
  }
  const AllowedGraph<M> graph(matrix, window, threads);
  return MaximumMatching(graph, held).grow();
}

}  // namespace allotter::match
