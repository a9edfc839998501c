#include "match/search/dense_search.hpp"

#include "match/costs/cost_sample.hpp"
#include "match/search/coarse_prices.hpp"
#include "match/search/narrowing.hpp"
#include "match/search/repeats.hpp"
#include "match/search/sum_search.hpp"
#include "match/search/whole_row_search.hpp"

namespace allotter::match {

namespace {

/// Where more swaps than this are ties, a row has more best columns than a shortlist holds.
constexpr double kManyTies = 0.04;
/// Shortlists that have read the matrix this often have lost to whole rows.
constexpr std::uint64_t kMostPasses = 32;

Ending search_shortlists(const DenseCosts& costs, const CostSample& sample, Market<double>& market,
                         std::optional<Shortlists>& lists, Run& run, const std::function<bool()>& feasible) {
  const std::uint64_t reads = kMostPasses * costs.rows();
  {
    SumSearch search(lists.emplace(costs), market, run, feasible);
    const Ending ending = search.solve({.reads = reads, .stays_near = true});
    if (!search.has_far_to_go()) return ending;
  }
  auto price = coarse_prices(costs, sample.stand_in, run);
  if (price.empty()) return Ending::stopped;
  market = Market<double>(costs.rows(), costs.columns());
  const double top = std::ranges::max(price);
  std::ranges::transform(price, market.price.begin(), [&](double each) { return each - top; });
  market.set_aside_spares();
  const Ending ending = SumSearch(lists.emplace(costs), market, run, feasible).solve({.reads = reads});
  // The proof would take their floors for those of zero prices.
  if (ending == Ending::matched) lists.reset();
  return ending;
}

/// Nothing, with the market unchanged, unless the problem is very wide and few of its columns matter.
std::optional<Ending> search_narrowed(const DenseCosts& costs, Market<double>& market, Run& run) {
  const auto narrowing = Narrowing::of(costs);
  if (!narrowing) return std::nullopt;
  const auto kept = dense_costs(narrowing->matrix(), {});
  Market<double> narrow(kept->rows(), kept->columns());
  std::optional<Ending> ending = search_repeats(*kept, repeated_columns(*kept), narrow, run);
  if (!ending) ending = search_whole_rows(*kept, CostSample(*kept), narrow, run);
  narrowing->widen(std::move(narrow), market);
  return ending;
}

}  // namespace

Ending search_dense(const DenseCosts& costs, const std::vector<Index>& repeats, Market<double>& market,
                    std::optional<Shortlists>& lists, Run& run, const std::function<bool()>& feasible) {
  if (!whole_rows_fit(costs)) return SumSearch(lists.emplace(costs), market, run, feasible).solve({});
  // Few of a very wide problem's rows compete, so shortlists get the first try even if rows repeat.
  const bool merges_first = !repeats.empty() || !Narrowing::may_pay(costs);
  if (const auto ending = merges_first ? search_repeats(costs, repeats, market, run) : std::nullopt)
    return *ending;
  const CostSample sample(costs);
  if (sample.tied_share < kManyTies || market.is_roomy()) {
    const Ending ending = search_shortlists(costs, sample, market, lists, run, feasible);
    if (ending != Ending::stopped || run.should_stop()) return ending;
    lists.reset();
    if (const auto narrowed = search_narrowed(costs, market, run)) return *narrowed;
  }
  if (const auto ending = merges_first ? std::nullopt : search_repeats(costs, repeats, market, run))
    return *ending;
  return search_whole_rows(costs, sample, market, run);
}

bool whole_rows_fit(const DenseCosts& costs) {
  return !costs.is_indexed() || std::int64_t{costs.rows()} * costs.columns() <= std::int64_t{1} << 30;
}

Ending search_residuals(const DenseCosts& costs, Market<double>& market, Run& run) {
  if (const auto ending = search_narrowed(costs, market, run)) return *ending;
  if (const auto ending = search_repeats(costs, repeated_columns(costs), market, run)) return *ending;
  return search_whole_rows(costs, CostSample(costs), market, run);
}

}  // namespace allotter::match
