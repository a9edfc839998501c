#include "match/dense_costs.hpp"

#include <algorithm>

namespace allotter::match {

using kernels::kGroupSize;

RowScan::RowScan(const DenseCosts& costs)
    : costs_(costs),
      minima_(kernels::padded_groups(costs.columns()), kInfinity),
      groups_(minima_.size() + kernels::kBuckets),
      columns_(minima_.size() * kGroupSize),
      gathered_(columns_.size()) {}

double RowScan::read(Index row, const double* price, double offset) {
  row_ = row;
  return costs_.group_minima(row, price, offset, minima_.data());
}

double RowScan::cutoff(Index rank) const {
  return kernels_.bucket_rank(minima_.data(), static_cast<Index>(minima_.size()), rank);
}

RowScan::Cells RowScan::cells_up_to(double limit, Index ties) {
  const auto padded = static_cast<Index>(minima_.size());
  const double finite_limit = std::min(limit, std::numeric_limits<double>::max());
  const Index found = kernels_.groups_up_to(minima_.data(), padded, finite_limit, groups_.data());
  const Index width = costs_.columns();
  std::size_t count = 0;
  const auto take = [&](std::int64_t group) {
    const Index first = kernels::first_column(static_cast<Index>(group));
    for (Index member = 0; member < kGroupSize; ++member) {
      columns_[count] = first + member * kernels::kGroupStride;
      count += static_cast<std::size_t>(columns_[count] < width);
    }
  };
  if (found <= ties) {
    for (Index k = 0; k < found; ++k) take(groups_[k]);
  } else {
    constexpr std::uint32_t kGoldenRatio = 0x9e3779b9;
    auto k = static_cast<Index>(std::uint64_t{static_cast<std::uint32_t>(row_) * kGoldenRatio} * found >> 32);
    for (Index left = found; left > 0; --left, k = k + 1 == found ? 0 : k + 1) {
      if (minima_[groups_[k]] < limit || ties-- > 0) take(groups_[k]);
    }
  }
  const std::span columns(columns_.data(), count);
  costs_.gather(row_, columns, gathered_.data());
  return {columns, {gathered_.data(), count}};
}

}  // namespace allotter::match
