#pragma once

#include <algorithm>
#include <cassert>
#include <vector>

#include "core/numbers/random.hpp"
#include "core/run/parallel.hpp"
#include "core/run/run.hpp"
#include "match/costs/bit_set.hpp"
#include "match/costs/kernels.hpp"
#include "match/model/outcome.hpp"
#include "match/model/problem.hpp"

/// Matchings that ignore costs. A maximum one is found by the depth-first phases with look-ahead of Pothen
/// and Fan, "Computing the Block Triangular Form of a Sparse Matrix". A phase visits each column once, so its
/// time is linear in the pairs. There are at most as many phases as rows, and usually few.
namespace allotter::match {

/// The pairs that a window allows, without their values. A row is a sequence of slots. find(row, set, slot,
/// end) returns the row's first column in `set` from `slot` on, and leaves `slot` there.
///
/// This one has a bit for each cell of a dense matrix, so a slot is 64 columns.
class BitGraph {
 public:
  template <class M>
  BitGraph(const M& matrix, const Window<typename M::Value>& window, int threads)
      : rows_(matrix.rows),
        columns_(matrix.columns),
        parts_(threads_for_pass(threads, matrix.cells())),
        words_(words_for(columns_)),
        bits_(std::min<std::uint64_t>(area(rows_, words_), SIZE_MAX)) {
    allow(matrix, window);
  }

  template <class M, class T>
  void allow(const M& matrix, const Window<T>& window) {
    const auto& kernel = kernels::chosen().for_cells<T>();
    for_ranges(rows_, parts_, [&](int, Index begin, Index end) {
      for (Index row = begin; row < end; ++row)
        kernel.allowed_bits({matrix.row(row), columns_, window}, bits(row));
    });
  }

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index columns() const { return columns_; }
  [[nodiscard]] Index slots(Index /*row*/) const { return static_cast<Index>(words_); }
  Word* bits(Index row) { return bits_.data() + words_ * row; }

  [[nodiscard]] Index degree(Index row) const { return count_bits({bits_.data() + words_ * row, words_}); }

  Index find(Index row, const Word* set, Index& slot, Index end) const {
    return find_common_bit(bits_.data() + words_ * row, set, slot, end);
  }

 private:
  Index rows_;
  Index columns_;
  int parts_;
  std::size_t words_;
  std::vector<Word> bits_;
};

/// The same for a list of pairs, where a slot is one column.
class ListGraph {
 public:
  template <class T>
  ListGraph(const SparseMatrix<T>& matrix, const Window<T>& window, int /*threads*/)
      : columns_(matrix.columns) {
    allow(matrix, window);
  }

  template <class T>
  void allow(const SparseMatrix<T>& matrix, const Window<T>& window) {
    start_.assign(1, 0);
    column_.clear();
    for (Index row = 0; row < matrix.rows; ++row) {
      matrix.for_row(row, [&](Index column, T cell) {
        if (window.allows(cell)) column_.push_back(column);
      });
      start_.push_back(column_.size());
    }
  }

  [[nodiscard]] Index rows() const { return static_cast<Index>(start_.size() - 1); }
  [[nodiscard]] Index columns() const { return columns_; }
  [[nodiscard]] Index slots(Index row) const { return static_cast<Index>(start_[row + 1] - start_[row]); }
  [[nodiscard]] Index degree(Index row) const { return slots(row); }

  Index find(Index row, const Word* set, Index& slot, Index end) const {
    const Index* columns = column_.data() + start_[row];
    for (; slot < end; ++slot) {
      if (has_bit(set, columns[slot])) return columns[slot];
    }
    return kNone;
  }

 private:
  Index columns_;
  std::vector<std::size_t> start_;
  std::vector<Index> column_;
};

template <class M>
using AllowedGraph = std::conditional_t<kIsDense<M>, BitGraph, ListGraph>;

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
