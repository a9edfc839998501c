#include "match/search/shortlists.hpp"

#include <algorithm>

#include "core/run/parallel.hpp"
#include "match/model/problem.hpp"

namespace allotter::match {

Shortlists::Shortlists(const DenseCosts& costs) : costs_(costs), scan_(costs.scan()), lists_(costs.rows()) {}

bool Shortlists::fill(const double* price, Run& run) {
  const int parts = threads_for_pass(
      run.threads(), std::min<std::uint64_t>(area(costs_.rows(), costs_.columns()), SIZE_MAX));
  for_ranges(costs_.rows(), parts, [&](int, Index begin, Index end) {
    const auto scan = costs_.scan();
    for (Index row = begin; row < end && (row % 64 != 0 || !run.should_stop()); ++row) {
      refresh(row, price, *scan);
    }
  });
  run.charge(costs_.rows());
  return !run.stop_reason();
}

void Shortlists::refresh(Index row, const double* price, RowScan& scan) {
  scan.read(row, price, 0);
  double unlisted_bound = scan.cutoff();
  const auto [columns, costs] = scan.cells_up_to(unlisted_bound, kCapacity);

  std::size_t count = 0;
  const double limit = std::min(unlisted_bound, std::numeric_limits<double>::max());
  for (std::size_t k = 0; k < columns.size(); ++k) {
    const Index column = columns[k];
    const double cost = costs[k];
    columns[count] = column;
    costs[count] = cost;
    count += static_cast<std::size_t>(cost - price[column] <= limit);
  }

  List& list = lists_[row];
  list.size = 0;
  const auto add = [&](std::size_t k) {
    list.column[list.size] = columns[k];
    list.cost[list.size++] = costs[k];
  };
  if (count <= kCapacity) {
    for (std::size_t k = 0; k < count; ++k) add(k);
  } else {
    thread_local std::vector<double> under;
    under.clear();
    const auto reduced = [&](std::size_t k) { return costs[k] - price[columns[k]]; };
    for (std::size_t k = 0; k < count; ++k) {
      if (reduced(k) < unlisted_bound) under.push_back(reduced(k));
    }
    if (under.size() > kCapacity) {
      std::ranges::nth_element(under, under.begin() + kCapacity);
      unlisted_bound = under[kCapacity];
    }
    for (std::size_t k = 0; k < count && !under.empty(); ++k) {
      if (reduced(k) < unlisted_bound) add(k);
    }
    for (std::size_t k = 0; k < count && list.size < kCapacity; ++k) {
      if (reduced(k) == unlisted_bound) add(k);
    }
  }
  list.unlisted_bound = unlisted_bound;
}

bool Shortlists::overflow_with_ties() const {
  const auto is_all_ties = [](const List& list) {
    return list.size == kCapacity && list.is_first && std::ranges::min(list.cost) == list.unlisted_bound;
  };
  return 4 * std::ranges::count_if(lists_, is_all_ties) > std::ssize(lists_);
}

}  // namespace allotter::match
