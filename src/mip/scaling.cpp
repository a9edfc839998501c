#include "mip/scaling.hpp"

#include <algorithm>
#include <cmath>

namespace allotter::mip {
namespace {

double cost_factor(const Model& model) {
  std::vector<double> sizes;
  for (const double cost : model.costs) {
    if (cost != 0) sizes.push_back(std::abs(cost));
  }
  if (sizes.empty()) return 1;
  const auto middle = sizes.begin() + std::ssize(sizes) / 2;
  std::ranges::nth_element(sizes, middle);
  const int to_middle = 6 - std::ilogb(*middle);
  return std::ldexp(1.0, std::min({to_middle, 40 - std::ilogb(std::ranges::max(sizes)), 1000}));
}

void shrink_huge_rows(Model& model) {
  constexpr int kLargestExponent = 30;
  for (Index row = 0; row < model.rows(); ++row) {
    const auto values = std::span(model.entry_value)
                            .subspan(model.row_start[row], model.row_start[row + 1] - model.row_start[row]);
    double largest = 1;
    for (const double value : values) largest = std::max(largest, std::abs(value));
    if (std::ilogb(largest) <= kLargestExponent) continue;
    const double factor = std::ldexp(1.0, -std::ilogb(largest));
    for (double& value : values) value *= factor;
    model.row_low[row] *= factor;
    model.row_high[row] *= factor;
  }
}

/// A coefficient that HiGHS drops shifts the continuous columns of its row, which have a cost.
double unseen_worth(const Model& model) {
  constexpr double kLeastCost = 1e-6;
  constexpr double kLeastCoefficient = 1e-9;
  double worth = 0;
  for (const double cost : model.costs) worth += std::abs(cost) < kLeastCost ? std::abs(cost) : 0;
  for (Index row = 0; row < model.rows(); ++row) {
    double dropped = 0;
    double price = 0;
    for (Index entry = model.row_start[row]; entry < model.row_start[row + 1]; ++entry) {
      const Index column = model.entry_column[entry];
      const double size = std::abs(model.entry_value[entry]);
      if (size <= kLeastCoefficient) {
        dropped += size;
      } else if (model.integer[column] == 0) {
        price = std::max(price, std::abs(model.costs[column]) / size);
      }
    }
    worth += dropped * price;
  }
  return worth;
}

}  // namespace

Scaling scale(Model& model) {
  const double factor = cost_factor(model);
  for (double& cost : model.costs) cost *= factor;
  model.constant *= factor;
  shrink_huge_rows(model);
  return {factor, unseen_worth(model)};
}

}  // namespace allotter::mip
