// The threshold method. It starts at the worst of the rows' and columns' best cells, which is often the
// answer, and otherwise bisects. Each trial extends the matching of the last threshold that failed.

#include <algorithm>
#include <utility>

#include "core/base/lists.hpp"
#include "match/costs/cost_sample.hpp"
#include "match/lap/matrix_solvers.hpp"
#include "match/matching/bisection.hpp"
#include "match/matching/maximum_matching.hpp"

namespace allotter::match {
namespace {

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

/// No plan does better than the worst of the rows' best cells, nor than the columns' that it must use.
template <class T>
T first_bound(BestCells<T> best, const Window<T>& window) {
  const auto better = [&](T a, T b) { return window.better(a, b); };
  const T last_used = nth_value(std::move(best.of_columns), best.of_rows.size() - 1, better);
  return std::max(last_used, std::ranges::max(best.of_rows, better), better);
}

template <class M, class T>
T worst_cell(const M& matrix, const Window<T>& window, const std::vector<Index>& held) {
  const auto cells = mapped(indices_below(matrix.rows), [&](Index row) { return matrix.at(row, held[row]); });
  return std::ranges::max(cells, [&](T a, T b) { return window.better(a, b); });
}

/// Proves the value, with some plan that has it.
template <class M, class T>
Outcome bisect(const M& matrix, const Window<T>& window, T bound, Run& run) {
  AllowedGraph<M> graph(matrix, window.up_to(bound), run.threads());
  std::vector<Index> partial(matrix.rows, kNone);
  if (MaximumMatching(graph, partial).grow(&run)) return {Status::optimal, partial};

  Bisection<T> bisection{window, bound};
  Thresholds<M> thresholds{matrix, graph};
  std::vector<Index> full;
  bisection.search(
      run, [&] { return run.should_stop() ? std::nullopt : thresholds.next(bisection); },
      [&](T /*threshold*/) -> std::optional<T> {
        std::vector<Index> trial = partial;
        const bool is_full = MaximumMatching(graph, trial).grow(&run);
        if (is_full || !run.stop_reason()) (is_full ? full : partial) = std::move(trial);
        return is_full ? std::optional(worst_cell(matrix, window, full)) : std::nullopt;
      });
  const std::vector<Index>& held = bisection.reached ? full : partial;
  if (run.stop_reason()) return {Status::unknown, held, window.exact_cost(*bisection.failed)};
  return {bisection.reached ? Status::optimal : Status::infeasible, held};
}

}  // namespace

template <class M>
Outcome solve_bottleneck(const M& matrix, const Window<typename M::Value>& window,
                         std::optional<typename M::Value> conceded, Run& run) {
  const auto or_conceded = [&](auto value) {
    return conceded && window.better(value, *conceded) ? *conceded : value;
  };
  Outcome outcome = bisect(matrix, window, or_conceded(first_bound(BestCells(matrix, window), window)), run);
  if (outcome.status != Status::optimal) return outcome;
  const auto value = or_conceded(worst_cell(matrix, window, outcome.held));
  run.report("best sum within the bottleneck", static_cast<double>(value), static_cast<double>(value));
  Outcome by_sum = solve_sum(matrix, window.up_to(value), run);
  if (by_sum.status == Status::optimal) outcome.held = std::move(by_sum.held);
  return outcome;
}

template <class M, class T = typename M::Value>
using BottleneckSolver = Outcome(const M&, const Window<T>&, std::optional<T>, Run&);

template BottleneckSolver<Matrix<float>> solve_bottleneck;
template BottleneckSolver<Matrix<double>> solve_bottleneck;
template BottleneckSolver<Matrix<std::int64_t>> solve_bottleneck;
template BottleneckSolver<SparseMatrix<double>> solve_bottleneck;
template BottleneckSolver<SparseMatrix<std::int64_t>> solve_bottleneck;
template BottleneckSolver<Distances> solve_bottleneck;

}  // namespace allotter::match
