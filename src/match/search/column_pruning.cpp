// With n rows, one of any row's best n + 1 columns is always free. So no row needs a worse one, and prices
// that hold for these columns hold for all.

#include <algorithm>
#include <array>

#include "match/costs/row_kernels.hpp"
#include "match/model/problem.hpp"
#include "match/search/search.hpp"

namespace allotter::match {
namespace {

/// Marks more than `count` of the least costs, or all that are allowed.
void mark_best(const row_kernels::PricedRow& row, Index count, Random& random, std::vector<Word>& bits) {
  constexpr double kGreatest = std::numeric_limits<double>::max();
  std::array<double, 256> sample{};
  for (double& cost : sample) cost = std::min(row.cost[random.below(row.size)], kGreatest);
  for (std::size_t rank = area(count, sample.size()) / row.size + 1;; rank += rank / 2 + 1) {
    const bool is_sampled = rank < sample.size();
    if (is_sampled) std::ranges::nth_element(sample, sample.begin() + static_cast<std::ptrdiff_t>(rank));
    row_kernels::chosen().bits_up_to(row, is_sampled ? sample[rank] : kGreatest, bits.data());
    if (!is_sampled || sample[rank] == kGreatest || count_bits(bits) > count) return;
  }
}

}  // namespace

std::optional<Ending> search_pruned(const DenseCosts& costs, PrimalDual<double>& state, Run& run) {
  if (!is_very_wide(costs)) return std::nullopt;
  std::vector<double> buffer(costs.columns());
  const std::vector<double> zeros(costs.columns());
  std::vector<Word> is_kept(words_for(costs.columns()));
  std::vector<Word> is_best(is_kept.size());
  Random random(0);
  for (Index row = 0; row < costs.rows(); ++row) {
    const row_kernels::PricedRow priced{costs.row(row, buffer.data()), zeros.data(), costs.columns()};
    if (!(row_kernels::chosen().least(priced) > -kInfinity)) throw InvalidCell();
    mark_best(priced, costs.rows(), random, is_best);
    std::ranges::transform(is_kept, is_best, is_kept.begin(), std::bit_or());
    if (count_bits(is_kept) > costs.columns() / 2) return std::nullopt;
  }
  std::vector<Index> columns;
  for_bits(is_kept, [&](Index column) { columns.push_back(column); });
  const auto width = static_cast<Index>(columns.size());
  if (width <= costs.rows()) return std::nullopt;
  std::vector<double> cells;
  reserve_huge(cells, area(costs.rows(), width));
  for (Index row = 0; row < costs.rows(); ++row) {
    const double* const cost = costs.row(row, buffer.data());
    for (const Index column : columns) cells.push_back(cost[column]);
  }

  const auto kept = dense_costs(Matrix<double>{cells.data(), costs.rows(), width, width, 1}, {});
  PrimalDual<double> narrow(costs.rows(), width);
  const Ending ending = search_hungarian(*kept, narrow, run, false);
  narrow.sync_spare_prices();
  state = PrimalDual<double>(costs.rows(), costs.columns());
  state.spare_price = narrow.spare_price;
  state.tolerance = narrow.tolerance;
  std::ranges::fill(state.price, narrow.spare_price);
  for (Index k = 0; k < width; ++k) state.price[columns[k]] = narrow.price[k];
  for (Index row = 0; row < costs.rows(); ++row) {
    if (narrow.held[row] != kNone) state.assign(columns[narrow.held[row]], row, narrow.held_cost[row]);
  }
  return ending;
}

}  // namespace allotter::match
