#pragma once

#include <functional>
#include <optional>

#include "core/run/run.hpp"
#include "match/model/ending.hpp"
#include "match/search/market.hpp"
#include "match/search/shortlists.hpp"

namespace allotter::match {

/// The least sum of dense costs, to within rounding, by the search that suits them. The market must be new.
/// `repeats` is from repeated_columns. `lists` is left filled if the search was by shortlists alone.
/// `feasible` is as for SumSearch. Throws InvalidCell.
Ending search_dense(const DenseCosts& costs, const std::vector<Index>& repeats, Market<double>& market,
                    std::optional<Shortlists>& lists, Run& run, const std::function<bool()>& feasible);

/// The same for residuals, from the market's prices.
Ending search_residuals(const DenseCosts& costs, Market<double>& market, Run& run);

/// False for so many points that a bit for each pair is too much memory, and a pass too slow.
bool whole_rows_fit(const DenseCosts& costs);

}  // namespace allotter::match
