#include "match/costs/pairs_in_reach.hpp"

#include <algorithm>
#include <vector>

#include "match/costs/dense_costs.hpp"

namespace allotter::match {

std::optional<SparseMatrix<double>> pairs_in_reach(const Distances& points, const Window<double>& window) {
  if (window.is_open() || points.cells() == 0) return std::nullopt;
  // A listed pair takes a hundred times the memory of the bit that it would have otherwise.
  const std::size_t most = points.cells() / 100 + 32 * static_cast<std::size_t>(points.rows);
  const auto tree = dense_costs(points, window);
  const auto scan = tree->scan();
  const std::vector<double> zeros(points.columns);
  const auto in_reach = [&](Index row) {
    scan->read(row, zeros.data(), 0);
    return scan->cells_up_to(window.cost(window.worst()), RowScan::kAllTies).columns;
  };
  constexpr std::int64_t kSamples = 64;
  std::size_t sampled = 0;
  for (std::int64_t sample = 0; sample < kSamples; ++sample)
    sampled += in_reach(static_cast<Index>(sample * points.rows / kSamples)).size();
  if (sampled * points.rows / kSamples > most) return std::nullopt;

  SparseMatrix<double> pairs;
  pairs.columns = points.columns;
  for (Index row = 0; row < points.rows; ++row) {
    const std::span<Index> columns = in_reach(row);
    std::ranges::sort(columns);
    for (const Index column : columns) pairs.add(column, points.at(row, column));
    pairs.end_row();
    if (pairs.cells() > 2 * most) return std::nullopt;
  }
  return pairs;
}

}  // namespace allotter::match
