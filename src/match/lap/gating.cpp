// Nearly every cell may hold the same worst value, as when a tracker gives far pairs one great cost, or boxes
// do not overlap. Which of those cells a plan uses makes no difference. So it is a sparse problem, in which
// each row has one more column of its own, at that value.

#include "match/costs/bit_set.hpp"
#include "match/costs/cost_sample.hpp"
#include "match/lap/matrix_solvers.hpp"

namespace allotter::match {
namespace {

/// Listing pays if no more than one cell in this many is better than the worst. To leave a margin for chance,
/// the sample must show half that share.
constexpr std::uint64_t kRarity = 8;

template <class T>
std::optional<T> commonest_if_worst(const Matrix<T>& matrix, const Window<T>& window) {
  Random random(0);
  const std::vector<T> sample = sample_cells(matrix, 16 * kRarity, random);
  const T worst = std::ranges::max(sample, [&](T a, T b) { return window.better(a, b); });
  const std::size_t better = sample.size() - std::ranges::count(sample, worst);
  if (2 * better * kRarity > sample.size() || !window.allows(worst)) return std::nullopt;
  // The lowest integer cannot be negated to make a cost.
  if (worst == std::numeric_limits<T>::lowest()) return std::nullopt;
  return worst;
}

/// Nothing if another cell is worse or invalid, or too many are better.
template <class T>
std::optional<SparseMatrix<Widened<T>>> list_better(const Matrix<T>& matrix, const Window<T>& window,
                                                    T worst) {
  if (matrix.columns > std::numeric_limits<Index>::max() - matrix.rows) return std::nullopt;
  std::vector<Word> differs(words_for(matrix.columns));
  SparseMatrix<Widened<T>> list;
  list.columns = matrix.columns + matrix.rows;
  for (Index row = 0; row < matrix.rows; ++row) {
    const T* const cells = matrix.row(row);
    kernels::chosen().for_cells<T>().unequal_bits({cells, matrix.columns, window}, worst, differs.data());
    bool are_better = true;
    for_bits(differs, [&](Index column) {
      are_better &= window.up_to(worst).allows(cells[column]);
      list.add(column, cells[column]);
    });
    if (!are_better || list.cells() * kRarity > matrix.cells()) return std::nullopt;
    list.add(matrix.columns + row, worst);
    list.end_row();
  }
  return list;
}

}  // namespace

template <class T>
std::optional<Outcome> solve_if_gated(const Matrix<T>& matrix, const Window<T>& window, Run& run,
                                      Precision precision) {
  const std::optional<T> worst = commonest_if_worst(matrix, window);
  const auto list = worst ? list_better(matrix, window, *worst) : std::nullopt;
  if (!list) return solve_around_big_m(matrix, matrix, window, run, precision);
  if (auto outcome = solve_around_big_m(matrix, *list, window, run, precision)) return outcome;
  Outcome outcome = solve_sum(*list, {.negate = window.negate}, run, precision);
  for (Index row = 0; row < matrix.rows; ++row) {
    if (outcome.held[row] != kNone && outcome.held[row] < matrix.columns) continue;
    outcome.held[row] = kNone;
    // The row will get a column that is left over, whose price is 0.
    if (!outcome.row_prices.empty()) outcome.row_prices[row] = window.exact_cost(*worst);
  }
  assign_leftovers(outcome.held, matrix.columns);
  if (!outcome.column_prices.empty()) outcome.column_prices.resize(matrix.columns);
  return outcome;
}

template <class T>
using GatedSolver = std::optional<Outcome>(const Matrix<T>&, const Window<T>&, Run&, Precision);

template GatedSolver<float> solve_if_gated;
template GatedSolver<double> solve_if_gated;
template GatedSolver<std::int64_t> solve_if_gated;

}  // namespace allotter::match
