#include "match/costs/cost_sample.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "core/base/lists.hpp"

namespace allotter::match {

double big_m_among(std::span<const double> costs, double leap) {
  double least = kInfinity;
  double top = -kInfinity;
  double second = -kInfinity;
  int copies = 0;
  for (const double cost : costs) {
    if (!std::isfinite(cost)) continue;
    least = std::min(least, cost);
    if (cost != top) second = std::max(second, std::min(cost, top));
    copies = cost > top ? 1 : copies + static_cast<int>(cost == top);
    top = std::max(top, cost);
  }
  const double spread = second > least ? second - least : std::max(std::abs(least), 1.0);
  return copies > 1 && second >= least && top - second > leap * spread ? top : kInfinity;
}

CostSample::CostSample(const DenseCosts& costs) {
  // Enough to see a share of ties of a few percent.
  constexpr std::size_t kSwaps = 256;
  // A cost this far out would swamp the typical swap.
  constexpr double kLeap = 16;
  // A few roundings of single precision, in which costs are often computed.
  constexpr double kRounding = 0x1p-22;
  if (costs.rows() < 2) return;
  Random random(0);
  const auto two_of = [&](Index count) {
    const Index first = random.below(count);
    const Index other = random.below(count - 1);
    return std::pair(first, other + static_cast<Index>(other >= first));
  };
  // All are read before any is used, so that their cache misses overlap.
  std::array<double, 4 * kSwaps> cells{};
  for (std::size_t k = 0; k < cells.size(); k += 4) {
    const auto [row, other_row] = two_of(costs.rows());
    const auto [column, other_column] = two_of(costs.columns());
    cells[k] = costs.at(row, column);
    cells[k + 1] = costs.at(other_row, other_column);
    cells[k + 2] = costs.at(row, other_column);
    cells[k + 3] = costs.at(other_row, column);
  }
  big_m = big_m_among(cells, kLeap);
  std::vector<double> gains;
  int tied = 0;
  for (std::size_t k = 0; k < cells.size(); k += 4) {
    const auto [a, b, c, d] = std::array{cells[k], cells[k + 1], cells[k + 2], cells[k + 3]};
    const double gain = std::abs((a - c) + (b - d));
    if (!std::isfinite(gain) || std::max({a, b, c, d}) >= big_m) continue;
    const double spread = std::max({a, b, c, d}) - std::min({a, b, c, d});
    if (gain <= spread * kRounding) {
      ++tied;
    } else {
      gains.push_back(gain);
    }
  }
  tied_share = static_cast<double>(tied) / std::max(1.0, static_cast<double>(tied + gains.size()));
  if (!gains.empty()) typical_swap = nth_value(gains, gains.size() / 2);
}

}  // namespace allotter::match
