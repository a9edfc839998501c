#pragma once

#include <vector>

#include "core/run/run.hpp"
#include "match/costs/dense_costs.hpp"

namespace allotter::match {

/// Solves a random part of the problem, and gives each column the highest price that the part's row prices
/// allow. Where costs vary smoothly, that is near the final price. Returns nothing if the problem
/// is small, or the part has no plan whose costs are under `stand_in`.
std::vector<double> coarse_prices(const DenseCosts& costs, double stand_in, Run& run);

}  // namespace allotter::match
