#include "match/search/whole_row_search.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "match/costs/cost_sample.hpp"
#include "match/search/auction.hpp"
#include "match/search/coarse_prices.hpp"
#include "match/search/hungarian.hpp"

namespace allotter::match {
namespace {

/// The costs as a graph for Auction.
class WholeRows {
 public:
  using Price = double;
  static constexpr bool kPartial = false;

  explicit WholeRows(const DenseCosts& costs) : costs_(costs), room_(costs.columns()) {}

  Offers offers(Index row, const double* price) {
    const double* const cost = costs_.row(row, room_.data());
    const auto [best, second, column] = kernels_.best_two({cost, price, costs_.columns()});
    return {best, second, column, column == kNone ? 0 : cost[column]};
  }

  static std::uint64_t rows_read() { return 0; }
  static void prefetch(std::span<const Index> /*rows*/, const double* /*price*/) {}

 private:
  const DenseCosts& costs_;
  const row_kernels::Table& kernels_ = row_kernels::chosen();
  std::vector<double> room_;
};

class WholeRowSearch {
 public:
  WholeRowSearch(const DenseCosts& costs, const CostSample& sample, Market<double>& market, Run& run)
      : costs_(costs),
        sample_(sample),
        market_(market),
        run_(run),
        rows_(costs.rows()),
        hungarian_(costs, std::vector<Index>(rows_, 1), run) {}

  Ending solve() {
    // In passes over the matrix. In a square one the last paths are the longest, so the pace flatters.
    const std::uint64_t patience = rows_ * (market_.is_roomy() ? 32 : 10);
    market_.settle_spares();
    std::optional<Ending> ending;
    const auto attempt = [&](std::vector<double> price, std::uint64_t reads) {
      if (!hungarian_.start(std::move(price), market_.owner)) return Ending::stuck;
      const Ending reached = hungarian_.grow(reads);
      copy_to_market();
      return reached;
    };
    const auto is_slow = [&] { return !ending || (*ending == Ending::stopped && !run_.should_stop()); };
    if (market_.has_prices() || market_.is_roomy()) ending = attempt(market_.price, patience);
    if (!is_slow()) return *ending;
    if (auto price = coarse_prices(costs_, sample_.stand_in, run_); !price.empty()) {
      ending = attempt(std::move(price), patience);
    } else if (!ending) {
      ending = attempt(market_.price, patience);
    }
    if (!is_slow()) return *ending;
    hold_auction();
    market_.settle_spares();
    return attempt(market_.price, kNoLimit);
  }

 private:
  void hold_auction() {
    // A row's best columns are about this far apart.
    const double gap = sample_.typical_swap / static_cast<double>(rows_);
    if (!(gap > 1 / kHorizon && gap < kHorizon / 0x1p80)) return;
    WholeRows graph(costs_);
    // The last few rows of a phase make most of its bids, and the next phase undoes their work.
    Auction auction(graph, market_, run_, rows_ / 50);
    const auto is_crowded = [&] { return auction.waiting() > rows_ / 16 + 2; };
    // Steps run from kFirstStep to kLastStep gaps. A phase that stays crowded goes on with a longer step.
    constexpr double kFirstStep = 16;
    constexpr double kLastStep = 0.04;
    constexpr std::uint64_t kBidsARow = 5;
    constexpr int kMostRaises = 8;
    double step = short_binary(gap * kFirstStep);
    for (int raises = 0; !run_.should_stop() && step > gap * kLastStep; step = short_binary(step / 8)) {
      run_.report("pricing");
      auction.release_unhappy(step);
      for (; !auction.bid_until_matched(step, kBidsARow * rows_) && is_crowded(); step *= 4) {
        if (run_.should_stop() || ++raises > kMostRaises) return;
      }
    }
  }

  void copy_to_market() {
    market_ = Market<double>(costs_.rows(), costs_.columns());
    market_.price = hungarian_.column_prices();
    market_.tolerance = hungarian_.tolerance();
    market_.level = std::ranges::max(market_.price);
    for (Index column = 0; column < costs_.columns(); ++column) {
      if (const Index row = hungarian_.owner(column); row != kNone)
        market_.give(column, row, costs_.at(row, column));
    }
  }

  const DenseCosts& costs_;
  const CostSample& sample_;
  Market<double>& market_;
  Run& run_;
  std::uint64_t rows_;
  Hungarian hungarian_;
};

}  // namespace

Ending search_whole_rows(const DenseCosts& costs, const CostSample& sample, Market<double>& market,
                         Run& run) {
  return WholeRowSearch(costs, sample, market, run).solve();
}

}  // namespace allotter::match
