#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "match/costs/cost_sample.hpp"
#include "match/matching/allowed_graph.hpp"
#include "match/matching/bisection.hpp"

namespace allotter::match {

/// Chooses the thresholds of a bisection, and sets the graph to them. For a list, each is a median.
template <class M>
struct Thresholds {
  using T = typename M::Value;

  std::optional<T> next(const Bisection<T>& bracket) {
    const std::optional<T> threshold = bracket.median(values);
    if (threshold) graph.allow(matrix, bracket.window.up_to(*threshold));
    return threshold;
  }

  const M& matrix;
  ListGraph& graph;
  std::vector<T> values = matrix.value;
};

/// For a dense matrix: while many cells remain to be tried, a threshold comes from a sample and costs a pass
/// over the matrix. Then those cells are listed once, and a threshold only flips their bits.
template <class M>
  requires kIsDense<M>
class Thresholds<M> {
 public:
  using T = typename M::Value;

  Thresholds(const M& matrix, BitGraph& graph) : matrix_(matrix), graph_(graph) {}

  /// Nothing if the bracket is empty.
  std::optional<T> next(const Bisection<T>& bracket) {
    const auto better = [&](T a, T b) { return bracket.window.better(a, b); };
    if (!listed_) {
      const bool first = !std::exchange(sampled_, true);
      if (first && matrix_.cells() > 4 * kSample) sample_ = sample_cells(matrix_, kSample, random_);
      std::erase_if(sample_, [&](T cell) { return !bracket.holds(cell); });
      if (sample_.size() > kFew) {
        // The value is most often just past its first bound.
        const auto pick = sample_.begin() + static_cast<std::ptrdiff_t>(first ? kFew : sample_.size() / 2);
        std::ranges::nth_element(sample_, pick, better);
        graph_.allow(matrix_, bracket.window.up_to(*pick));
        return *pick;
      }
      list_cells(bracket);
    }
    std::erase_if(cells_, [&](const Cell& cell) {
      put_bit(graph_.bits(cell.row), cell.column, !better(*bracket.failed, cell.value));
      return !bracket.holds(cell.value);
    });
    if (cells_.empty()) return std::nullopt;
    const T threshold = random_median(better);
    for (const Cell& cell : cells_)
      put_bit(graph_.bits(cell.row), cell.column, !better(threshold, cell.value));
    return threshold;
  }

 private:
  /// A small matrix is listed at once, without a sample.
  static constexpr std::size_t kSample = 4096;
  /// A bracket with this many of the sample holds about a hundredth of the cells.
  static constexpr std::size_t kFew = 40;

  struct Cell {
    T value;
    Index row;
    Index column;
  };

  /// Lists the bracket's cells, and sets the graph to the threshold that failed.
  void list_cells(const Bisection<T>& bracket) {
    const auto& kernel = kernels::chosen().for_cells<T>();
    const Window<T> passed = bracket.window.up_to(*bracket.failed);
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

  /// The median of a few cells is near enough the true one, and takes no pass.
  template <class Better>
  T random_median(Better better) {
    sample_.clear();
    for (int k = 0; k < 31; ++k) sample_.push_back(cells_[random_.bits() % cells_.size()].value);
    std::ranges::sort(sample_, better);
    return sample_[sample_.size() / 2];
  }

  const M& matrix_;
  BitGraph& graph_;
  Random random_{0};
  bool sampled_ = false;
  bool listed_ = false;
  std::vector<T> sample_;
  std::vector<Cell> cells_;
};

}  // namespace allotter::match
