#include "match/lap/gating.hpp"

#include <array>

#include "core/numbers/random.hpp"
#include "match/costs/bit_set.hpp"
#include "match/costs/kernels.hpp"

namespace allotter::match {
namespace {

/// Listing pays if no more than one cell in this many is better than the worst. A sample must show half that.
constexpr std::size_t kRarity = 8;

template <class T>
std::optional<T> commonest_if_worst(const Matrix<T>& matrix, const Window<T>& window) {
  Random random(0);
  std::array<T, 128> sample{};
  for (T& cell : sample) {
    const Index row = random.below(matrix.rows);
    cell = matrix.at(row, random.below(matrix.columns));
  }
  T worst = sample[0];
  for (const T cell : sample) worst = window.better(worst, cell) ? cell : worst;
  const std::size_t better = sample.size() - std::ranges::count(sample, worst);
  if (2 * better * kRarity > sample.size() || !window.allows(worst)) return std::nullopt;
  // An integer must have a negative, to serve as a cost.
  if (worst == std::numeric_limits<T>::lowest()) return std::nullopt;
  return worst;
}

}  // namespace

template <class T>
std::optional<Gating<T>> Gating<T>::of(const Matrix<T>& matrix, const Window<T>& window) {
  if (matrix.columns > std::numeric_limits<Index>::max() - matrix.rows) return std::nullopt;
  const std::optional<T> worst = commonest_if_worst(matrix, window);
  if (!worst) return std::nullopt;
  const auto& kernel = kernels::chosen().for_cells<T>();
  std::vector<Word> differs(words_for(matrix.columns));
  Gating gating;
  gating.worst_cost_ = static_cast<Cell>(window.negate ? -*worst : *worst);
  SparseMatrix<Cell>& sparse = gating.sparse_;
  sparse.columns = matrix.columns + matrix.rows;
  for (Index row = 0; row < matrix.rows; ++row) {
    const T* const cells = matrix.row(row);
    kernel.unequal_bits({cells, matrix.columns, window}, *worst, differs.data());
    bool are_better = true;
    for_bits(differs, [&](Index column) {
      are_better &= window.up_to(*worst).allows(cells[column]);
      sparse.add(column, cells[column]);
    });
    if (!are_better || sparse.cells() * kRarity > matrix.cells()) return std::nullopt;
    sparse.add(matrix.columns + row, *worst);
    sparse.end_row();
  }
  return gating;
}

template <class T>
Outcome Gating<T>::outcome(Outcome of_sparse) const {
  const Index columns = sparse_.columns - sparse_.rows;
  std::vector<bool> is_taken(sparse_.columns);
  for (const Index column : of_sparse.held) {
    if (column != kNone) is_taken[column] = true;
  }
  Index next = 0;
  for (Index row = 0; row < sparse_.rows; ++row) {
    if (of_sparse.held[row] != kNone && of_sparse.held[row] < columns) continue;
    while (is_taken[next]) ++next;
    of_sparse.held[row] = next++;
    // The column was left over, so its price is 0.
    if (!of_sparse.row_prices.empty()) of_sparse.row_prices[row] = worst_cost_;
  }
  if (!of_sparse.column_prices.empty()) of_sparse.column_prices.resize(columns);
  return of_sparse;
}

template class Gating<float>;
template class Gating<double>;
template class Gating<std::int64_t>;

}  // namespace allotter::match
