#pragma once

#include <optional>

#include "core/run/run.hpp"
#include "match/costs/dense_costs.hpp"
#include "match/model/ending.hpp"
#include "match/search/market.hpp"

namespace allotter::match {

/// For each column, the first that equals it. Empty unless they are of far fewer kinds than there are rows.
std::vector<Index> repeated_columns(const DenseCosts& costs);

/// The least sum, to within rounding, of costs whose rows or columns are mostly copies of others, as when a
/// class has a column for each seat. Equal lines are searched as one. Nothing, with the market unchanged,
/// if too few are equal or that is slow.
std::optional<Ending> search_repeats(const DenseCosts& costs, const std::vector<Index>& repeated_columns,
                                     Market<double>& market, Run& run);

}  // namespace allotter::match
