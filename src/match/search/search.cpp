#include "match/search/search.hpp"

#include "match/model/problem.hpp"
#include "match/search/paths_and_auction.hpp"

namespace allotter::match {
namespace {

/// Where more than this share of swaps are ties, a row has more best columns than a shortlist holds.
constexpr double kManyTies = 0.04;
/// Once shortlists have read the matrix this often, whole rows are the quicker way.
constexpr std::uint64_t kMostPasses = 32;

Ending search_shortlists(const DenseCosts& costs, const CostSample& sample, PrimalDual<double>& state,
                         std::optional<Shortlists>& lists, Run& run, const std::function<bool()>& feasible) {
  const std::uint64_t reads = kMostPasses * costs.rows();
  {
    PathsAndAuction search(lists.emplace(costs), state, run, feasible);
    const Ending ending = search.solve({.reads = reads, .yields_to_coarse = true});
    if (!search.needs_coarse_prices()) return ending;
  }
  auto price = coarse_prices(costs, sample.big_m, run);
  if (price.empty()) return Ending::stopped;
  state = PrimalDual<double>(costs.rows(), costs.columns());
  const double top = std::ranges::max(price);
  std::ranges::transform(price, state.price.begin(), [&](double each) { return each - top; });
  state.set_aside_spares();
  const Ending ending = PathsAndAuction(lists.emplace(costs), state, run, feasible).solve({.reads = reads});
  // The proof can use only lists that were filled under zero prices.
  if (ending == Ending::matched) lists.reset();
  return ending;
}

}  // namespace

Ending search_dense(const DenseCosts& costs, const std::vector<Index>& duplicates, PrimalDual<double>& state,
                    std::optional<Shortlists>& lists, Run& run, const std::function<bool()>& feasible) {
  if (!whole_rows_fit(costs)) return PathsAndAuction(lists.emplace(costs), state, run, feasible).solve({});
  // Few of a very wide problem's rows compete, so shortlists get the first try even if rows repeat.
  const bool merges_first = !duplicates.empty() || !is_very_wide(costs);
  if (const auto ending = merges_first ? search_duplicates(costs, duplicates, state, run) : std::nullopt)
    return *ending;
  const CostSample sample(costs);
  if (sample.tied_share < kManyTies || state.has_many_spares()) {
    const Ending ending = search_shortlists(costs, sample, state, lists, run, feasible);
    if (ending != Ending::stopped || run.should_stop()) return ending;
    lists.reset();
    if (const auto pruned = search_pruned(costs, state, run)) return *pruned;
  }
  if (const auto ending = merges_first ? std::nullopt : search_duplicates(costs, duplicates, state, run))
    return *ending;
  return search_whole_rows(costs, sample, state, run);
}

bool whole_rows_fit(const DenseCosts& costs) {
  constexpr std::uint64_t kMostCells = 1 << 30;
  return !costs.is_indexed() || area(costs.rows(), costs.columns()) <= kMostCells;
}

Ending search_hungarian(const DenseCosts& costs, PrimalDual<double>& state, Run& run, bool may_prune) {
  if (const auto ending = may_prune ? search_pruned(costs, state, run) : std::nullopt) return *ending;
  if (const auto ending = search_duplicates(costs, duplicate_columns(costs), state, run)) return *ending;
  return search_whole_rows(costs, CostSample(costs), state, run);
}

}  // namespace allotter::match
