#include "match/lap/stand_in.hpp"

#include <algorithm>
#include <cmath>

#include "match/costs/cost_sample.hpp"
#include "match/lap/sum.hpp"
#include "match/matching/split.hpp"

namespace allotter::match {
namespace {

/// The worst allowed cell of a sample, if it comes twice and is far from all that are better.
template <class M>
std::optional<typename M::Value> sampled_stand_in(const M& matrix, const Window<typename M::Value>& window) {
  using T = typename M::Value;
  Random random(0);
  std::array<T, 512> sample{};
  for (T& cell : sample) {
    if constexpr (kIsDense<M>) {
      const Index row = random.below(matrix.rows);
      cell = matrix.at(row, random.below(matrix.columns));
    } else {
      cell = matrix.value[random.bits() % matrix.cells()];
    }
  }
  std::array<double, sample.size()> costs{};
  std::ranges::transform(sample, costs.begin(), [&](T cell) { return window.cost(cell); });
  // Nearer than this, doubles have digits enough for both, and a plan may prefer it to a long path.
  constexpr double kLeap = 256;
  const double cost = stand_in_among(costs, kLeap);
  if (cost == kInfinity) return std::nullopt;
  return sample[std::ranges::find(costs, cost) - costs.begin()];
}

template <class T>
Window<T> better_than(T cell, const Window<T>& window) {
  if constexpr (std::is_integral_v<T>) {
    return window.up_to(window.negate ? cell + 1 : cell - 1);
  } else {
    return window.up_to(std::nextafter(cell, window.negate ? window.high : window.low));
  }
}

/// Throws InvalidCell.
template <class M>
double least_cost(const M& matrix, const Window<typename M::Value>& window) {
  using T = typename M::Value;
  double least = kInfinity;
  if constexpr (kIsDense<M>) {
    std::vector<T> in_column(matrix.columns, window.worst());
    for (Index row = 0; row < matrix.rows; ++row) {
      T best{};
      if (!kernels::chosen().for_cells<T>().best_cells({matrix.row(row), matrix.columns, window},
                                                       in_column.data(), &best))
        throw InvalidCell();
      least = std::min(least, window.cost(best));
    }
  } else {
    for (const T cell : matrix.value) least = std::min(least, window.cost(cell));
  }
  return least;
}

Number plus(const Number& a, const Number& b) {
  return a.is_integer() && b.is_integer() ? Number(a.integer() + b.integer()) : a.to_double() + b.to_double();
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
  copy(part.row_prices, orientation.rows(), !orientation.turned());
  copy(part.column_prices, orientation.columns(), orientation.turned());
  if (whole.status != Status::unknown && part.status != Status::optimal) whole.status = part.status;
  return magnitude;
}

}  // namespace

template <class T, class Listed>
std::optional<Outcome> solve_around_stand_in(const Matrix<T>& matrix, const Listed& listed,
                                             const Window<T>& window, Run& run, Precision precision) {
  using Cell = typename Listed::Value;
  const Window<Cell> open{window.low, window.high, window.negate};
  const std::optional<Cell> stand_in = sampled_stand_in(listed, open);
  if (!stand_in) return std::nullopt;
  const Window<Cell> usual = better_than(*stand_in, open);
  const auto parts =
      split_at_shortage(listed, usual, Orientation(listed.rows, listed.columns), run.threads());
  if (!parts) return std::nullopt;
  const double least = least_cost(listed, open);

  Outcome outcome{Status::optimal, std::vector<Index>(matrix.rows, kNone), std::nullopt,
                  std::vector<Number>(matrix.rows), std::vector<Number>(listed.columns)};
  double magnitude = std::abs(least);
  for (const Orientation& part : *parts) {
    if (part.rows().empty()) continue;
    const auto solve = [&](const Listed& cells) { return solve_sum(cells, usual, run, precision); };
    magnitude = std::max(magnitude, merge_part(part.with_cells(listed, solve), part, outcome));
  }
  if (outcome.status == Status::unknown) return Outcome{Status::unknown, outcome.held};

  std::vector<bool> is_taken(matrix.columns);
  double saving = 0;
  for (Index row = 0; row < matrix.rows; ++row) {
    if (outcome.held[row] == kNone) continue;
    is_taken[outcome.held[row]] = true;
    const double cost = window.cost(matrix.at(row, outcome.held[row]));
    saving += cost - least + std::abs(cost) * 0x1p-50;
  }
  // No plan can save more than that by using the stand-in more often. With prices, they prove as much.
  const double needed = outcome.status == Status::optimal ? 4 * magnitude : 2 * (saving + magnitude);
  if (!(open.cost(*stand_in) > needed)) return std::nullopt;
  for (Index row = 0, next = 0; row < matrix.rows; ++row) {
    if (outcome.held[row] != kNone) continue;
    while (is_taken[next]) ++next;
    if (matrix.at(row, next) != *stand_in) return std::nullopt;
    outcome.held[row] = next++;
  }
  if (outcome.status != Status::optimal) return Outcome{outcome.status, outcome.held};

  outcome.column_prices.resize(matrix.columns);
  // The rows in excess pay the stand-in, so the columns that they compete for are worth as much to them.
  const Number cost = window.negate ? -Number(*stand_in) : Number(*stand_in);
  for (const Index row : (*parts)[0].columns()) outcome.row_prices[row] = plus(outcome.row_prices[row], cost);
  for (const Index column : (*parts)[0].rows())
    outcome.column_prices[column] = plus(outcome.column_prices[column], -cost);
  return outcome;
}

template <class T, class Listed>
using Solver = std::optional<Outcome>(const Matrix<T>&, const Listed&, const Window<T>&, Run&, Precision);

template Solver<float, Matrix<float>> solve_around_stand_in;
template Solver<double, Matrix<double>> solve_around_stand_in;
template Solver<std::int64_t, Matrix<std::int64_t>> solve_around_stand_in;
template Solver<float, SparseMatrix<double>> solve_around_stand_in;
template Solver<double, SparseMatrix<double>> solve_around_stand_in;
template Solver<std::int64_t, SparseMatrix<std::int64_t>> solve_around_stand_in;

}  // namespace allotter::match
