#pragma once

#include <vector>

#include "core/run/parallel.hpp"
#include "match/costs/bit_set.hpp"
#include "match/costs/kernels.hpp"

namespace allotter::match {

/// The pairs that a window allows, without their values. A row is a run of slots; find(row, set, slot, end)
/// returns the row's first column in `set` from `slot` on, and leaves `slot` there.
template <class M>
class AllowedGraph;

/// One bit a cell, so that a slot is 64 columns.
template <class M>
  requires kIsDense<M>
class AllowedGraph<M> {
 public:
  using T = typename M::Value;

  AllowedGraph(const M& matrix, int threads)
      : matrix_(matrix),
        parts_(threads_for_pass(threads, matrix.cells())),
        words_(words_for(matrix.columns)),
        bits_(words_ * matrix.rows) {}

  void allow(const Window<T>& window) {
    const auto& kernel = kernels::chosen().for_cells<T>();
    for_ranges(rows(), parts_, [&](int, Index begin, Index end) {
      for (Index row = begin; row < end; ++row) {
        kernel.allowed_bits({matrix_.row(row), columns(), window}, bits(row));
      }
    });
  }

  [[nodiscard]] Index rows() const { return matrix_.rows; }
  [[nodiscard]] Index columns() const { return matrix_.columns; }
  [[nodiscard]] Index slots(Index /*row*/) const { return static_cast<Index>(words_); }
  Word* bits(Index row) { return bits_.data() + words_ * row; }

  [[nodiscard]] Index degree(Index row) const {
    Index count = 0;
    for (std::size_t k = 0; k < words_; ++k) count += std::popcount(bits_[words_ * row + k]);
    return count;
  }

  Index find(Index row, const Word* set, Index& slot, Index end) const {
    const Word* words = bits_.data() + words_ * row;
    for (Index k = slot; k < end; ++k) {
      if (const Word common = words[k] & set[k]; common != 0) {
        slot = k;
        return 64 * k + std::countr_zero(common);
      }
    }
    slot = end;
    return kNone;
  }

 private:
  const M& matrix_;
  int parts_;
  std::size_t words_;
  std::vector<Word> bits_;
};

template <class T>
class AllowedGraph<SparseMatrix<T>> {
 public:
  AllowedGraph(const SparseMatrix<T>& matrix, int /*threads*/) : matrix_(matrix) {}

  void allow(const Window<T>& window) {
    start_.assign(1, 0);
    column_.clear();
    for (Index row = 0; row < rows(); ++row) {
      matrix_.for_row(row, [&](Index column, T cell) {
        if (window.allows(cell)) column_.push_back(column);
      });
      start_.push_back(column_.size());
    }
  }

  [[nodiscard]] Index rows() const { return matrix_.rows; }
  [[nodiscard]] Index columns() const { return matrix_.columns; }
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
  const SparseMatrix<T>& matrix_;
  std::vector<std::size_t> start_;
  std::vector<Index> column_;
};

}  // namespace allotter::match
