#include <algorithm>
#include <cmath>

#include "core/base/lists.hpp"
#include "match/costs/cost_sample.hpp"
#include "match/lap/matrix_solvers.hpp"
#include "match/matching/dulmage_mendelsohn.hpp"

namespace allotter::match {
namespace {

/// The worst allowed cell of a sample, if it comes twice and is far from all that are better.
template <class M, class T>
std::optional<T> sampled_big_m(const M& matrix, const Window<T>& window) {
  // Enough to draw twice a value that a hundredth of the cells hold.
  constexpr std::size_t kSample = 512;
  // Nearer than this, doubles have digits enough for both, and a plan may prefer M to a long path.
  constexpr double kLeap = 256;
  Random random(0);
  const std::vector<T> sample = sample_cells(matrix, kSample, random);
  const std::vector<double> costs = mapped(sample, [&](T cell) { return window.cost(cell); });
  const double cost = big_m_among(costs, kLeap);
  if (cost == kInfinity) return std::nullopt;
  return sample[std::ranges::find(costs, cost) - costs.begin()];
}

/// Adds a part's pairs and prices to the whole. Returns the greatest size of one of its prices.
double merge_part(const Outcome& part, const Orientation& orientation, Outcome& whole) {
  for (Index row = 0; row < std::ssize(part.held); ++row) {
    if (part.held[row] == kNone) continue;
    const auto [whole_row, column] = orientation.pair(row, part.held[row]);
    whole.held[whole_row] = column;
  }
  double magnitude = 0;
  const auto copy = [&](const std::vector<Number>& prices, const std::vector<Index>& lines, bool to_rows) {
    for (std::size_t k = 0; k < prices.size(); ++k) {
      (to_rows ? whole.row_prices : whole.column_prices)[lines[k]] = prices[k];
      magnitude = std::max(magnitude, std::abs(prices[k].to_double()));
    }
  };
  copy(part.row_prices, orientation.rows(), !orientation.transposed());
  copy(part.column_prices, orientation.columns(), orientation.transposed());
  if (whole.status != Status::unknown && part.status != Status::optimal) whole.status = part.status;
  return magnitude;
}

}  // namespace

template <class T, class Listed>
std::optional<Outcome> solve_around_big_m(const Matrix<T>& matrix, const Listed& listed,
                                          const Window<T>& window, Run& run, Precision precision) {
  using Cell = typename Listed::Value;
  const Window<Cell> open{window.low, window.high, window.negate};
  const std::optional<Cell> big_m = sampled_big_m(listed, open);
  if (!big_m) return std::nullopt;
  const Window<Cell> usual = open.better_than(*big_m);
  const auto parts =
      decompose(AllowedGraph<Listed>(listed, usual, run.threads()), Orientation(listed.rows, listed.columns));
  if (!parts) return std::nullopt;
  double least = kInfinity;
  for (const Cell cell : BestCells(listed, open).of_rows) least = std::min(least, open.cost(cell));

  Outcome outcome{Status::optimal, std::vector<Index>(matrix.rows, kNone), std::nullopt,
                  std::vector<Number>(matrix.rows), std::vector<Number>(listed.columns)};
  double magnitude = std::abs(least);
  for (const Orientation& part : *parts) {
    if (part.rows().empty()) continue;
    const Outcome of_part = solve_sum(*part.cells_of(listed), usual, run, precision);
    magnitude = std::max(magnitude, merge_part(of_part, part, outcome));
  }
  if (outcome.status == Status::unknown) return Outcome{Status::unknown, outcome.held};

  double saving = 0;
  for (Index row = 0; row < matrix.rows; ++row) {
    if (outcome.held[row] == kNone) continue;
    const double cost = window.cost(matrix.at(row, outcome.held[row]));
    saving += cost - least + std::abs(cost) * 0x1p-50;
  }
  // M must be so great that no plan gains by using it once more. Where the parts have prices, those bound the
  // gain. Otherwise it is at most what the pairs cost over the least cell.
  const double needed = outcome.status == Status::optimal ? 4 * magnitude : 2 * (saving + magnitude);
  if (!(open.cost(*big_m) > needed)) return std::nullopt;
  const std::vector<Index> without_m = outcome.held;
  assign_leftovers(outcome.held, matrix.columns);
  for (Index row = 0; row < matrix.rows; ++row) {
    if (without_m[row] == kNone && matrix.at(row, outcome.held[row]) != *big_m) return std::nullopt;
  }
  if (outcome.status != Status::optimal) return Outcome{outcome.status, outcome.held};

  outcome.column_prices.resize(matrix.columns);
  // The rows in excess pay M, so M moves from the prices of the columns that they compete for to their own.
  const Number cost = open.exact_cost(*big_m);
  for (const Index row : (*parts)[0].columns()) outcome.row_prices[row] = plus(outcome.row_prices[row], cost);
  for (const Index column : (*parts)[0].rows())
    outcome.column_prices[column] = plus(outcome.column_prices[column], -cost);
  return outcome;
}

template <class T, class Listed>
using Solver = std::optional<Outcome>(const Matrix<T>&, const Listed&, const Window<T>&, Run&, Precision);

template Solver<float, Matrix<float>> solve_around_big_m;
template Solver<double, Matrix<double>> solve_around_big_m;
template Solver<std::int64_t, Matrix<std::int64_t>> solve_around_big_m;
template Solver<float, SparseMatrix<double>> solve_around_big_m;
template Solver<double, SparseMatrix<double>> solve_around_big_m;
template Solver<std::int64_t, SparseMatrix<std::int64_t>> solve_around_big_m;

}  // namespace allotter::match
