#include "match/lap/bottleneck.hpp"

#include "match/lap/sum.hpp"
#include "match/lap/thresholds.hpp"
#include "match/matching/largest_matching.hpp"

namespace allotter::match {
namespace {

/// No plan does better than the worst of the rows' best cells, nor than the columns' that it must use.
template <class M, class T>
T first_bound(const M& matrix, const Window<T>& window) {
  const auto better = [&](T a, T b) { return window.better(a, b); };
  std::vector<T> best_in_column(matrix.columns, window.worst());
  std::vector<T> best_in_row(matrix.rows, window.worst());
  for (Index row = 0; row < matrix.rows; ++row) {
    if constexpr (kIsDense<M>) {
      const auto best_cells = kernels::chosen().for_cells<T>().best_cells;
      if (!best_cells({matrix.row(row), matrix.columns, window}, best_in_column.data(), &best_in_row[row])) {
        throw InvalidCell();
      }
    } else {
      matrix.for_row(row, [&](Index column, T cell) {
        if (!window.allows(cell)) return;
        best_in_row[row] = std::min(best_in_row[row], cell, better);
        best_in_column[column] = std::min(best_in_column[column], cell, better);
      });
    }
  }
  const auto last_used = best_in_column.begin() + (matrix.rows - 1);
  std::ranges::nth_element(best_in_column, last_used, better);
  return std::max(*last_used, std::ranges::max(best_in_row, better), better);
}

template <class M, class T>
T worst_cell(const M& matrix, const Window<T>& window, const std::vector<Index>& held) {
  T worst = matrix.at(0, held[0]);
  for (Index row = 1; row < matrix.rows; ++row) {
    if (const T cell = matrix.at(row, held[row]); window.better(worst, cell)) worst = cell;
  }
  return worst;
}

template <class T>
Number as_cost(T cell, const Window<T>& window) {
  return window.negate ? -Number(cell) : Number(cell);
}

/// Proves the value, with some plan that has it.
template <class M, class T>
Outcome bisect(const M& matrix, const Window<T>& window, T bound, Run& run) {
  Bracket<T> bracket{window, bound, std::nullopt};
  AllowedGraph<M> graph(matrix, run.threads());
  graph.allow(window.up_to(bracket.failed));
  std::vector<Index> partial(matrix.rows, kNone);
  if (LargestMatching(graph, partial).grow(&run)) return {Status::optimal, partial};

  Thresholds<M> thresholds(matrix, graph);
  std::vector<Index> full;
  while (!run.should_stop()) {
    const std::optional<T> threshold = thresholds.next(bracket);
    if (!threshold)
      return bracket.reached ? Outcome{Status::optimal, full} : Outcome{Status::infeasible, partial};
    std::vector<Index> trial = partial;
    if (LargestMatching(graph, trial).grow(&run)) {
      bracket.reached = worst_cell(matrix, window, trial);
      full = std::move(trial);
    } else if (!run.stop_reason()) {
      bracket.failed = *threshold;
      partial = std::move(trial);
    }
  }
  return {Status::unknown, bracket.reached ? full : partial, as_cost(bracket.failed, window)};
}

}  // namespace

template <class M>
Outcome solve_bottleneck(const M& matrix, const Window<typename M::Value>& window,
                         std::optional<typename M::Value> conceded, Run& run) {
  const auto or_conceded = [&](auto value) {
    return conceded && window.better(value, *conceded) ? *conceded : value;
  };
  Outcome outcome = bisect(matrix, window, or_conceded(first_bound(matrix, window)), run);
  if (outcome.status != Status::optimal) return outcome;
  const auto value = or_conceded(worst_cell(matrix, window, outcome.held));
  run.report("best sum within the bottleneck", static_cast<double>(value), static_cast<double>(value));
  Outcome by_sum = solve_sum(matrix, window.up_to(value), run);
  if (by_sum.status == Status::optimal) outcome.held = std::move(by_sum.held);
  return outcome;
}

template Outcome solve_bottleneck(const Matrix<float>&, const Window<float>&, std::optional<float>, Run&);
template Outcome solve_bottleneck(const Matrix<double>&, const Window<double>&, std::optional<double>, Run&);
template Outcome solve_bottleneck(const Matrix<std::int64_t>&, const Window<std::int64_t>&,
                                  std::optional<std::int64_t>, Run&);
template Outcome solve_bottleneck(const SparseMatrix<double>&, const Window<double>&, std::optional<double>,
                                  Run&);
template Outcome solve_bottleneck(const SparseMatrix<std::int64_t>&, const Window<std::int64_t>&,
                                  std::optional<std::int64_t>, Run&);
template Outcome solve_bottleneck(const Distances&, const Window<double>&, std::optional<double>, Run&);

}  // namespace allotter::match
