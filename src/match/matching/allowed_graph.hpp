#pragma once

#include <vector>

#include "core/run/parallel.hpp"
#include "match/costs/bit_set.hpp"
#include "match/costs/kernels.hpp"
#include "match/model/problem.hpp"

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

}  // namespace allotter::match
