#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "core/numbers/random.hpp"
#include "match/matching/allowed_graph.hpp"

namespace allotter::match {

/// Where the bottleneck value may lie: past `failed`, and short of `reached` if that is known.
template <class T>
struct Bracket {
  Window<T> window;
  T failed;
  std::optional<T> reached;

  [[nodiscard]] bool holds(T cell) const {
    return window.allows(cell) && window.better(failed, cell) && (!reached || window.better(cell, *reached));
  }
};

/// Chooses the thresholds of a bisection, and sets the graph to them.
template <class M>
class Thresholds;

/// While the bracket holds many cells, a threshold comes from a sample and costs a pass over the matrix.
/// Then its cells are listed once, and a threshold only flips their bits.
template <class M>
  requires kIsDense<M>
class Thresholds<M> {
 public:
  using T = typename M::Value;

  Thresholds(const M& matrix, AllowedGraph<M>& graph) : matrix_(matrix), graph_(graph) {}

  /// Nothing if the bracket is empty.
  std::optional<T> next(const Bracket<T>& bracket) {
    const auto better = [&](T a, T b) { return bracket.window.better(a, b); };
    if (!listed_) {
      const bool first = !std::exchange(sampled_, true);
      if (first) draw_sample();
      std::erase_if(sample_, [&](T cell) { return !bracket.holds(cell); });
      if (sample_.size() > kFew) {
        // The value is most often just past its first bound.
        const auto pick = sample_.begin() + static_cast<std::ptrdiff_t>(first ? kFew : sample_.size() / 2);
        std::ranges::nth_element(sample_, pick, better);
        graph_.allow(bracket.window.up_to(*pick));
        return *pick;
      }
      list_cells(bracket);
    }
    std::erase_if(cells_, [&](const Cell& cell) {
      put_bit(graph_.bits(cell.row), cell.column, !better(bracket.failed, cell.value));
      return !bracket.holds(cell.value);
    });
    if (cells_.empty()) return std::nullopt;
    const T threshold = random_median(better);
    for (const Cell& cell : cells_)
      put_bit(graph_.bits(cell.row), cell.column, !better(threshold, cell.value));
    return threshold;
  }

 private:
  static constexpr std::size_t kSample = 4096;
  /// A bracket with this many of the sample holds about a hundredth of the cells.
  static constexpr std::size_t kFew = 40;

  struct Cell {
    T value;
    Index row;
    Index column;
  };

  void draw_sample() {
    if (matrix_.cells() <= 4 * kSample) return;
    for (std::size_t k = 0; k < kSample; ++k) {
      const Index row = random_.below(matrix_.rows);
      sample_.push_back(matrix_.at(row, random_.below(matrix_.columns)));
    }
  }

  /// Lists the bracket's cells, and sets the graph to the threshold that failed.
  void list_cells(const Bracket<T>& bracket) {
    const auto& kernel = kernels::chosen().for_cells<T>();
    const Window<T> passed = bracket.window.up_to(bracket.failed);
    const Window<T> open = bracket.window.up_to(bracket.reached.value_or(bracket.window.worst()));
    std::vector<Word> inside(words_for(matrix_.columns));
    for (Index row = 0; row < matrix_.rows; ++row) {
      const T* cells = matrix_.row(row);
      kernel.allowed_bits({cells, matrix_.columns, passed}, graph_.bits(row));
      kernel.allowed_bits({cells, matrix_.columns, open}, inside.data());
      for (std::size_t k = 0; k < inside.size(); ++k) inside[k] &= ~graph_.bits(row)[k];
      for_bits(inside, [&](Index column) {
        if (const T value = matrix_.at(row, column); bracket.holds(value))
          cells_.push_back({value, row, column});
      });
    }
    listed_ = true;
  }

  template <class Better>
  T random_median(Better better) {
    sample_.clear();
    for (int k = 0; k < 31; ++k) sample_.push_back(cells_[random_.bits() % cells_.size()].value);
    std::ranges::sort(sample_, better);
    return sample_[sample_.size() / 2];
  }

  const M& matrix_;
  AllowedGraph<M>& graph_;
  Random random_{0};
  bool sampled_ = false;
  bool listed_ = false;
  std::vector<T> sample_;
  std::vector<Cell> cells_;
};

template <class T>
class Thresholds<SparseMatrix<T>> {
 public:
  Thresholds(const SparseMatrix<T>& matrix, AllowedGraph<SparseMatrix<T>>& graph)
      : matrix_(matrix), graph_(graph) {}

  std::optional<T> next(const Bracket<T>& bracket) {
    if (!std::exchange(listed_, true)) values_ = matrix_.value;
    std::erase_if(values_, [&](T value) { return !bracket.holds(value); });
    if (values_.empty()) return std::nullopt;
    const auto middle = values_.begin() + static_cast<std::ptrdiff_t>(values_.size() / 2);
    std::ranges::nth_element(values_, middle);
    graph_.allow(bracket.window.up_to(*middle));
    return *middle;
  }

 private:
  const SparseMatrix<T>& matrix_;
  AllowedGraph<SparseMatrix<T>>& graph_;
  bool listed_ = false;
  std::vector<T> values_;
};

}  // namespace allotter::match
