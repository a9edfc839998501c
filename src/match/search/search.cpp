#include "match/search/search.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "match/costs/row_kernels.hpp"
#include "match/model/problem.hpp"
#include "match/search/hungarian.hpp"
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

bool is_very_wide(const DenseCosts& costs) { return costs.columns() / 4 >= costs.rows(); }

/// Marks more than `count` of the least costs, or all that are allowed.
void mark_best(const row_kernels::PricedRow& row, Index count, Random& random, std::vector<Word>& bits) {
  constexpr double kGreatest = std::numeric_limits<double>::max();
  std::array<double, 256> sample{};
  for (double& cost : sample) cost = std::min(row.cost[random.below(row.size)], kGreatest);
  for (std::size_t rank = area(count, sample.size()) / row.size + 1;; rank += rank / 2 + 1) {
    const bool is_sampled = rank < sample.size();
    if (is_sampled) std::ranges::nth_element(sample, sample.begin() + static_cast<std::ptrdiff_t>(rank));
    row_kernels::chosen().bits_up_to(row, is_sampled ? sample[rank] : kGreatest, bits.data());
    if (!is_sampled || sample[rank] == kGreatest || count_bits(bits) > count) return;
  }
}

/// With n rows, one of any row's best n + 1 columns is always free. So no row needs a worse one, and prices
/// that hold for these columns hold for all.
/// Nothing, with the state unchanged, unless the problem is very wide and half of its columns cannot matter.
std::optional<Ending> search_pruned(const DenseCosts& costs, PrimalDual<double>& state, Run& run) {
  if (!is_very_wide(costs)) return std::nullopt;
  std::vector<double> buffer(costs.columns());
  const std::vector<double> zeros(costs.columns());
  std::vector<Word> is_kept(words_for(costs.columns()));
  std::vector<Word> is_best(is_kept.size());
  Random random(0);
  for (Index row = 0; row < costs.rows(); ++row) {
    const row_kernels::PricedRow priced{costs.row(row, buffer.data()), zeros.data(), costs.columns()};
    if (!(row_kernels::chosen().least(priced) > -kInfinity)) throw InvalidCell();
    mark_best(priced, costs.rows(), random, is_best);
    std::ranges::transform(is_kept, is_best, is_kept.begin(), std::bit_or());
    if (count_bits(is_kept) > costs.columns() / 2) return std::nullopt;
  }
  std::vector<Index> columns;
  for_bits(is_kept, [&](Index column) { columns.push_back(column); });
  const auto width = static_cast<Index>(columns.size());
  if (width <= costs.rows()) return std::nullopt;
  std::vector<double> cells;
  reserve_huge(cells, area(costs.rows(), width));
  for (Index row = 0; row < costs.rows(); ++row) {
    const double* const cost = costs.row(row, buffer.data());
    for (const Index column : columns) cells.push_back(cost[column]);
  }

  const auto kept = dense_costs(Matrix<double>{cells.data(), costs.rows(), width, width, 1}, {});
  PrimalDual<double> narrow(costs.rows(), width);
  const Ending ending = search_hungarian(*kept, narrow, run, false);
  narrow.sync_spare_prices();
  state = PrimalDual<double>(costs.rows(), costs.columns());
  state.spare_price = narrow.spare_price;
  state.tolerance = narrow.tolerance;
  std::ranges::fill(state.price, narrow.spare_price);
  for (Index k = 0; k < width; ++k) state.price[columns[k]] = narrow.price[k];
  for (Index row = 0; row < costs.rows(); ++row) {
    if (narrow.held[row] != kNone) state.assign(columns[narrow.held[row]], row, narrow.held_cost[row]);
  }
  return ending;
}

/// The costs as a graph for Auction.
class WholeRows {
 public:
  static constexpr bool kIsShortlist = false;

  explicit WholeRows(const DenseCosts& costs) : costs_(costs), buffer_(costs.columns()) {}

  Offers offers(Index row, const double* price) {
    const double* const cost = costs_.row(row, buffer_.data());
    const auto [best, second, column] = kernels_.best_two({cost, price, costs_.columns()});
    return {best, second, column, column == kNone ? 0 : cost[column]};
  }

  static std::uint64_t rows_read() { return 0; }
  static void prefetch(std::span<const Index> /*rows*/, const double* /*price*/) {}

 private:
  const DenseCosts& costs_;
  const row_kernels::Table& kernels_ = row_kernels::chosen();
  std::vector<double> buffer_;
};

/// Epsilon scaling, to bring the prices near their final values.
void hold_auction(const DenseCosts& costs, const CostSample& sample, PrimalDual<double>& state, Run& run) {
  // Epsilon falls from the first to the last of these, in gaps. A smaller last one leaves less to the paths,
  // and takes more phases.
  constexpr double kFirstEpsilon = 16, kLastEpsilon = 0.04, kEpsilonFall = 8;
  // A phase that leaves many rows free after these bids goes on with a greater epsilon, a few times at most.
  constexpr std::uint64_t kBidsPerRow = 5;
  constexpr int kMostRaises = 8;
  const std::uint64_t rows = costs.rows();
  const std::uint64_t many_rows = rows / 16 + 2;
  // The last few rows of a phase make most of its bids, and the next phase undoes their work.
  const std::uint64_t left_free = rows / 50;
  // A row's best columns are about this far apart.
  const double gap = sample.typical_swap / static_cast<double>(rows);
  if (!can_scale_by(gap)) return;
  WholeRows graph(costs);
  Auction auction(graph, state, run, left_free);
  double epsilon = short_binary(gap * kFirstEpsilon);
  for (int raises = 0; !run.should_stop() && epsilon > gap * kLastEpsilon;
       epsilon = short_binary(epsilon / kEpsilonFall)) {
    run.report("pricing");
    auction.release_unhappy(epsilon);
    for (; !auction.bid_until_matched(epsilon, kBidsPerRow * rows) && auction.waiting() > many_rows;
         epsilon *= kEpsilonRaise) {
      if (run.should_stop() || ++raises > kMostRaises) return;
    }
  }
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

Ending search_whole_rows(const DenseCosts& costs, const CostSample& sample, PrimalDual<double>& state,
                         Run& run) {
  // The passes over the matrix that a start may take. A square problem gets fewer, because its last paths are
  // the longest, so its early rate underestimates the work that is left.
  const std::uint64_t passes = state.has_many_spares() ? 32 : 10;
  Hungarian hungarian(costs, std::vector<Index>(costs.rows(), 1), run);
  std::optional<Ending> ending;
  const auto attempt = [&](std::vector<double> price, std::uint64_t reads) {
    if (!hungarian.start(std::move(price), state.owner)) return Ending::stuck;
    const Ending reached = hungarian.grow(reads);
    state = hungarian.state(costs.rows(), std::identity());
    return reached;
  };
  const auto is_slow = [&] { return !ending || (*ending == Ending::stopped && !run.should_stop()); };
  state.sync_spare_prices();
  if (state.has_prices() || state.has_many_spares()) ending = attempt(state.price, passes * costs.rows());
  if (!is_slow()) return *ending;
  const std::vector<double> coarse = coarse_prices(costs, sample.big_m, run);
  if (!coarse.empty() || !ending)
    ending = attempt(coarse.empty() ? state.price : coarse, passes * costs.rows());
  if (!is_slow()) return *ending;
  hold_auction(costs, sample, state, run);
  state.sync_spare_prices();
  return attempt(state.price, kNoLimit);
}

}  // namespace allotter::match
