#pragma once

#include "core/run/run.hpp"
#include "match/costs/cost_sample.hpp"
#include "match/costs/dense_costs.hpp"
#include "match/model/ending.hpp"
#include "match/search/market.hpp"

namespace allotter::match {

/// The least sum, to within rounding, at a cost that ties do not raise. Hungarian phases run while they pay:
/// from the market's prices, then from those of a smaller problem of the same kind, and to the end after
/// an auction. Throws InvalidCell.
Ending search_whole_rows(const DenseCosts& costs, const CostSample& sample, Market<double>& market, Run& run);

}  // namespace allotter::match
