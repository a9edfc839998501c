#include <algorithm>
#include <optional>
#include <utility>

#include "match/search/auction.hpp"
#include "match/search/hungarian.hpp"
#include "match/search/search.hpp"

namespace allotter::match {
namespace {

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
