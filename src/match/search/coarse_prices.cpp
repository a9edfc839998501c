#include <algorithm>
#include <cmath>

#include "core/numbers/random.hpp"
#include "match/costs/row_kernels.hpp"
#include "match/search/search.hpp"

namespace allotter::match {
namespace {

std::vector<Index> random_part(Index count, Index kept, Random& random) {
  std::vector<Index> part;
  for (Index index = 0; index < count; ++index) {
    if (random.below(count - index) < kept - std::ssize(part)) part.push_back(index);
  }
  return part;
}

}  // namespace

std::vector<double> coarse_prices(const DenseCosts& costs, double big_m, Run& run) {
  // The part has one row and column in this many. A larger one gives better prices, and takes longer.
  constexpr Index kCoarsening = 4;
  constexpr Index kFewestRows = 64;
  if (costs.rows() < kFewestRows) return {};
  Random random(0);
  const auto rows = random_part(costs.rows(), costs.rows() / kCoarsening, random);
  const auto height = static_cast<Index>(rows.size());
  const Index width = height + (costs.columns() - costs.rows()) / kCoarsening;
  const auto columns = random_part(costs.columns(), width, random);
  std::vector<double> buffer(costs.columns());
  std::vector<double> cells;
  reserve_huge(cells, rows.size() * columns.size());
  cells.resize(rows.size() * columns.size());
  double* cell = cells.data();
  for (const Index row : rows) {
    const double* const cost = costs.row(row, buffer.data());
    for (const Index column : columns) *cell++ = cost[column] >= big_m ? kInfinity : cost[column];
  }
  PrimalDual<double> part(height, width);
  const auto part_costs = dense_costs(Matrix<double>{cells.data(), height, width, width, 1}, {});
  if (search_whole_rows(*part_costs, CostSample(*part_costs), part, run) != Ending::matched) return {};

  std::vector<double> price(costs.columns(), kInfinity);
  const std::vector<double> zeros(costs.columns());
  for (Index k = 0; k < height; ++k) {
    row_kernels::chosen().relax({costs.row(rows[k], buffer.data()), zeros.data(), costs.columns()},
                                part.price[part.held[k]] - part.held_cost[k], k,
                                {price.data(), zeros.data(), nullptr});
  }
  // A column that no row of the part allows, or only at a big M, gets the highest price of the part.
  double highest = -kInfinity;
  for (const Index column : columns) highest = std::max(highest, price[column]);
  const double lowest = std::ranges::min(price);
  if (!(std::abs(lowest) < kUnreachable && highest < kUnreachable)) return {};
  for (double& each : price) each = each <= highest + (highest - lowest) ? each : highest;
  return price;
}

}  // namespace allotter::match
