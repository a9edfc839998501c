// The threshold method. It starts at the worst of the rows' and columns' best cells, which is often the
// answer, and otherwise bisects. Each trial extends the matching of the last threshold that failed.

#include "match/lap/matrix_solvers.hpp"
#include "match/lap/thresholds.hpp"
#include "match/matching/maximum_matching.hpp"

namespace allotter::match {
namespace {

/// No plan does better than the worst of the rows' best cells, nor than the columns' that it must use.
template <class T>
T first_bound(BestCells<T> best, const Window<T>& window) {
  const auto better = [&](T a, T b) { return window.better(a, b); };
  const auto last_used = best.of_columns.begin() + (std::ssize(best.of_rows) - 1);
  std::ranges::nth_element(best.of_columns, last_used, better);
  return std::max(*last_used, std::ranges::max(best.of_rows, better), better);
}

template <class M, class T>
T worst_cell(const M& matrix, const Window<T>& window, const std::vector<Index>& held) {
  T worst = matrix.at(0, held[0]);
  for (Index row = 1; row < matrix.rows; ++row) {
    if (const T cell = matrix.at(row, held[row]); window.better(worst, cell)) worst = cell;
  }
  return worst;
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
