#include "mip/scaling.hpp"

#include <algorithm>
#include <map>
#include <ranges>

#include "core/base/lists.hpp"

namespace allotter::mip {
namespace {

auto entries_of(const Model& model, Index row) {
  return std::views::iota(model.row_start[row], model.row_start[row + 1]);
}

/// A power of two that brings the median cost to about 100, but keeps the greatest under 2^31.
double cost_factor(const Model& model) {
  std::vector<double> sizes;
  for (const double cost : model.costs) {
    if (cost != 0) sizes.push_back(std::abs(cost));
  }
  if (sizes.empty()) return 1;
  const int to_middle = 6 - std::ilogb(nth_value(sizes, sizes.size() / 2));
  return std::ldexp(1.0, std::min({to_middle, 30 - std::ilogb(std::ranges::max(sizes)), 1000}));
}

/// A partition of the columns into cliques: binaries of which at most one can be 1. Others stand alone.
std::vector<Index> cliques(const Model& model) {
  std::vector<Index> group(model.columns());
  for (Index column = 0; column < model.columns(); ++column) group[column] = model.rows() + column;
  const auto is_unit_binary = [&](Index entry) {
    const Index column = model.entry_column[entry];
    return model.entry_value[entry] == 1 && model.integer[column] != 0 && model.column_low[column] == 0 &&
           model.column_high[column] == 1;
  };
  for (const bool is_equation : {false, true}) {
    for (Index row = 0; row < model.rows(); ++row) {
      if (model.row_high[row] != 1 || (model.row_low[row] == 1) != is_equation) continue;
      if (!std::ranges::all_of(entries_of(model, row), is_unit_binary)) continue;
      for (const Index entry : entries_of(model, row)) group[model.entry_column[entry]] = row;
    }
  }
  return group;
}

double largest_coefficient(const Model& model, Index row) {
  double largest = 0;
  for (const Index entry : entries_of(model, row))
    largest = std::max(largest, std::abs(model.entry_value[entry]));
  return largest;
}

/// Sets the row's tiny coefficients to 0, and widens its limits by the most that they could have added. An
/// equation stays one if that is under HiGHS's tolerance, and then the result is its error, as a share of its
/// largest coefficient.
double drop_tiny_terms(Model& model, Index row, const std::vector<Index>& group) {
  constexpr double kWidestIntegerSpan = 0x1p24;
  const double largest = largest_coefficient(model, row);
  std::map<Index, std::pair<double, double>> reach_of_group;
  for (const Index entry : entries_of(model, row)) {
    double& value = model.entry_value[entry];
    const Index column = model.entry_column[entry];
    const bool is_boxed = model.column_high[column] - model.column_low[column] < kFree;
    if (std::abs(value) * (is_boxed ? kWidestIntegerSpan : 2 * kWidestSpan) >= largest) continue;
    auto& [least, most] = reach_of_group[group[column]];
    least = std::min({least, value * model.column_low[column], value * model.column_high[column]});
    most = std::max({most, value * model.column_low[column], value * model.column_high[column]});
    value = 0;
  }
  double below = 0;
  double above = 0;
  for (const auto& [least, most] : reach_of_group | std::views::values) {
    below += least;
    above += most;
  }
  constexpr double kUnseen = 1e-8;
  if (model.row_low[row] == model.row_high[row] && above - below < kUnseen * std::min(largest, 1.0))
    return (above - below) / largest;
  model.row_low[row] -= above;
  model.row_high[row] -= below;
  return 0;
}

/// Brings the row's largest coefficient to between 1 and 1024.
void scale_row(Model& model, Index row) {
  const double largest = largest_coefficient(model, row);
  if (largest == 0) return;
  const int exponent = std::ilogb(largest);
  const int shift = std::clamp(exponent, 0, 9) - exponent;
  for (const Index entry : entries_of(model, row))
    model.entry_value[entry] = std::ldexp(model.entry_value[entry], shift);
  // HiGHS takes a limit past 1e20 for infinite, and refuses one that no value could then meet.
  constexpr double kFar = 1e15;
  model.row_low[row] = std::min(std::ldexp(model.row_low[row], shift), kFar);
  model.row_high[row] = std::max(std::ldexp(model.row_high[row], shift), -kFar);
}

void remove_zeros(Model& model) {
  Index kept = 0;
  for (Index row = 0, begin = 0; row < model.rows(); ++row) {
    for (; begin < model.row_start[row + 1]; ++begin) {
      model.entry_column[kept] = model.entry_column[begin];
      model.entry_value[kept] = model.entry_value[begin];
      kept += static_cast<Index>(model.entry_value[begin] != 0);
    }
    model.row_start[row + 1] = kept;
  }
  model.entry_column.resize(kept);
  model.entry_value.resize(kept);
}

/// How far HiGHS's bound may be too high. It prunes nodes within its tolerance of the best, ignores tiny
/// costs, and rounds large ones. It also meets each row only to within a share of its largest coefficient,
/// which can move the row's continuous columns and so their cost.
double bound_error_of(const Model& model, const std::vector<double>& row_errors) {
  constexpr double kTolerance = 1e-6;
  constexpr double kCostRounding = 1e-14;
  constexpr double kRowRounding = 1e-9;
  double bound_error = 0;
  double largest_cost = 0;
  for (const double cost : model.costs) {
    bound_error += std::abs(cost) < kTolerance ? std::abs(cost) : 0;
    largest_cost = std::max(largest_cost, std::abs(cost));
  }
  if (largest_cost > 0) bound_error += kTolerance + kCostRounding * (largest_cost + std::abs(model.constant));
  std::vector<double> shift(model.columns());
  for (Index row = 0; row < model.rows(); ++row) {
    const double largest = largest_coefficient(model, row);
    for (const Index entry : entries_of(model, row)) {
      const Index column = model.entry_column[entry];
      if (model.integer[column] == 0)
        shift[column] = std::max(
            shift[column], (kRowRounding + row_errors[row]) * largest / std::abs(model.entry_value[entry]));
    }
  }
  for (Index column = 0; column < model.columns(); ++column)
    bound_error += shift[column] * std::abs(model.costs[column]);
  return bound_error;
}

}  // namespace

Scaling condition(Model& model) {
  const double factor = cost_factor(model);
  for (double& cost : model.costs) cost *= factor;
  model.constant *= factor;
  const std::vector<Index> group = cliques(model);
  std::vector<double> row_errors(model.rows());
  for (Index row = 0; row < model.rows(); ++row) {
    row_errors[row] = drop_tiny_terms(model, row, group);
    scale_row(model, row);
  }
  remove_zeros(model);
  return {factor, bound_error_of(model, row_errors)};
}

}  // namespace allotter::mip
