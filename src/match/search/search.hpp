#pragma once

#include <functional>
#include <optional>

#include "core/run/run.hpp"
#include "match/costs/cost_sample.hpp"
#include "match/model/outcome.hpp"
#include "match/search/primal_dual.hpp"
#include "match/search/shortlists.hpp"

/// Primal-dual searches in doubles for the least sum. They are right only to within rounding, so match/proof
/// checks them. With few ties, shortest augmenting paths (Jonker and Volgenant) run over each row's
/// shortlist, helped by Bertsekas's auction. With many ties, Kuhn's Hungarian method runs over whole rows.
/// The time is O(n³) at worst, and often that of a few passes over the cells. Each search throws InvalidCell.
namespace allotter::match {

/// Chooses the search that suits the costs. The state must be new. `duplicates` is from duplicate_columns.
/// `lists` is left filled if the search was by shortlists alone. `feasible` is as for PathsAndAuction.
Ending search_dense(const DenseCosts& costs, const std::vector<Index>& duplicates, PrimalDual<double>& state,
                    std::optional<Shortlists>& lists, Run& run, const std::function<bool()>& feasible);

/// The Hungarian method, on pruned columns or merged lines where that pays. It may use the state's prices.
Ending search_hungarian(const DenseCosts& costs, PrimalDual<double>& state, Run& run, bool may_prune = true);

/// False for so many points that a bit for each pair is too much memory, and a pass too slow.
bool whole_rows_fit(const DenseCosts& costs);

/// The Hungarian method, from up to three starts. It leaves the first two if they are slow: the state's
/// prices, and coarse prices. The third is the prices of an auction.
Ending search_whole_rows(const DenseCosts& costs, const CostSample& sample, PrimalDual<double>& state,
                         Run& run);

/// Solves a random part of the problem, and gives each column the highest price that the part's row prices
/// allow. Where costs vary smoothly, that is near the final price. Returns nothing if the problem
/// is small, or the part has no plan whose costs are under `big_m`.
std::vector<double> coarse_prices(const DenseCosts& costs, double big_m, Run& run);

/// For each column, the first that equals it. Empty unless they are of far fewer kinds than there are rows.
std::vector<Index> duplicate_columns(const DenseCosts& costs);

/// For costs whose rows or columns are mostly copies of others, as when a class has a column for each seat.
/// Equal lines are searched as one. Nothing, with the state unchanged, if too few are equal or that is slow.
std::optional<Ending> search_duplicates(const DenseCosts& costs, const std::vector<Index>& duplicate_columns,
                                        PrimalDual<double>& state, Run& run);

}  // namespace allotter::match
