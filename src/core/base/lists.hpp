#pragma once

#include <algorithm>
#include <functional>
#include <ranges>
#include <vector>

#include "core/base/constants.hpp"

/// Small algorithms on lists that C++20 lacks.
namespace allotter {

/// The result of `function` for each item, in order.
auto mapped(std::ranges::sized_range auto&& items, auto function) {
  std::vector<std::decay_t<decltype(std::invoke(function, *items.begin()))>> results;
  results.reserve(std::ranges::size(items));
  for (auto&& item : items) results.push_back(std::invoke(function, item));
  return results;
}

/// 0, 1, ..., count - 1.
std::vector<Index> indices_below(std::integral auto count) {
  return mapped(std::views::iota(0, static_cast<Index>(count)), std::identity());
}

/// Those of them that pass the test.
std::vector<Index> indices_where(std::integral auto count, auto is_wanted) {
  std::vector<Index> wanted;
  for (Index index = 0; index < static_cast<Index>(count); ++index) {
    if (is_wanted(index)) wanted.push_back(index);
  }
  return wanted;
}

/// Unlike std::reduce, it adds in order, and so rounds the same way everywhere.
template <class Value = std::identity>
double sum_of(std::ranges::range auto&& items, Value value = {}) {
  double sum = 0;
  for (auto&& item : items) sum += static_cast<double>(std::invoke(value, item));
  return sum;
}

/// The same numbers in proportion, with the sum 1.
inline std::vector<double> normalised(const std::vector<double>& weights) {
  return mapped(weights, [total = sum_of(weights)](double weight) { return weight / total; });
}

/// The value that would stand at this place if they were sorted.
template <class T, class Order = std::less<>>
T nth_value(std::vector<T> values, std::size_t place, Order order = {}) {
  std::ranges::nth_element(values, values.begin() + static_cast<std::ptrdiff_t>(place), order);
  return values[place];
}

void sort_unique(auto& items) {
  std::ranges::sort(items);
  items.erase(std::ranges::unique(items).begin(), items.end());
}

}  // namespace allotter
