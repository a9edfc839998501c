#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

#include "core/run/run.hpp"
#include "match/search/auction.hpp"
#include "match/search/path_search.hpp"

namespace allotter::match {

/// The least sum, to within rounding. Easy costs need only a few augmenting paths. When paths grow long,
/// an auction with a step taken from the costs moves the prices, and the paths that remain are short.
template <class Graph>
class SumSearch {
 public:
  /// `feasible` tells whether a full matching exists. It is asked only if bidding fails to settle.
  SumSearch(Graph& graph, Market<double>& market, Run& run, std::function<bool()> feasible)
      : graph_(graph),
        market_(market),
        run_(run),
        feasible_(std::move(feasible)),
        rows_(market.rows()),
        paths_(graph, market, kHorizon),
        auction_(graph, market, run, rows_ / 10'000) {}

  /// Where this search hands over to another, by ending as stopped while the run goes on.
  struct Limits {
    /// Reads of a whole row.
    std::uint64_t reads = kNoLimit;
    /// Whether to leave prices that have far to travel to a coarser search.
    bool stays_near = false;
  };

  Ending solve(const Limits& limits) {
    limits_ = limits;
    if (!graph_.fill(market_.price.data(), run_)) return Ending::stopped;
    const Ending ending = augment_all([&] { return paths_are_long(); });
    if (ending != Ending::stopped || run_.should_stop()) return ending;
    if constexpr (Graph::kPartial) {
      const bool are_failing = (market_.is_roomy() && lists_are_failing()) || graph_.overflow_with_ties();
      if (limits.reads != kNoLimit && are_failing) return Ending::stopped;
    }
    if (!move_prices()) return Ending::stuck;
    if (has_far_to_go_) return Ending::stopped;
    market_.set_aside_spares();
    return augment_all([&] { return is_spent(); });
  }

  [[nodiscard]] bool has_far_to_go() const { return has_far_to_go_; }

 private:
  /// Work that is too little to be worth an auction.
  static constexpr std::uint64_t kSmall = 256;

  [[nodiscard]] bool is_spent() const { return graph_.rows_read() > limits_.reads; }

  /// A row is read whole when its shortlist falls short. That should be rare beside the rows scanned.
  [[nodiscard]] bool lists_are_failing() const {
    return graph_.rows_read() > rows_ / 4 + 16 && graph_.rows_read() > paths_.rows_scanned() / 8;
  }

  [[nodiscard]] bool paths_are_long() const {
    const std::uint64_t unit = rows_ + kSmall;
    if (!market_.is_roomy()) return paths_.rows_scanned() > unit || graph_.rows_read() > unit / 32;
    // With room to spare, paths may take about as long as an auction would.
    return paths_.rows_scanned() > 32 * unit || graph_.rows_read() > 4 * unit || lists_are_failing();
  }

  template <class IsOver>
  Ending augment_all(IsOver is_over) {
    std::uint64_t charged = paths_.rows_scanned();
    for (const Index row : paths_.match_greedily()) {
      if (is_over()) return Ending::stopped;
      if (paths_.rows_scanned() - charged > 64) {
        run_.charge(paths_.rows_scanned() - std::exchange(charged, paths_.rows_scanned()));
        if (run_.should_stop()) return Ending::stopped;
        run_.report("augmenting");
      }
      if (!paths_.augment(row)) return Ending::stuck;
    }
    return Ending::matched;
  }

  /// Returns false if there is no full matching.
  bool move_prices() {
    // Epsilon scaling. A phase gets a few bids a row, and one that needs more has too small a step.
    const double gap = typical_gap();
    if (!(gap > 1 / kHorizon && gap < kHorizon / 0x1p80)) return true;
    const auto crowded = [&] { return auction_.waiting() > rows_ / 50 + 4; };

    // If the rows' favourite columns are spread out, one phase of small steps is enough.
    double step = short_binary(gap / 32);
    auction_.release_unhappy(step);
    if (!auction_.bid_until_matched(step, 8 * rows_, rows_ / 16) && crowded()) {
      // Otherwise find, from below, a step as large as the distance that prices have to travel.
      step = short_binary(gap);
      for (int raised = 0; !auction_.bid_until_matched(step, 4 * rows_) && crowded(); ++raised) {
        if (run_.should_stop() || raised == 12 || is_spent()) return true;
        has_far_to_go_ = limits_.stays_near && raised == 2;
        if (has_far_to_go_) return true;
        if (raised == 2 && !feasible_()) return false;
        step *= 4;
      }
    }
    // The last paths sweep every row within the step's reach, so more rows need a finer step.
    const double fineness = std::max(24.0, static_cast<double>(rows_) / 24);
    for (int raised = 0;;) {
      run_.report("pricing");
      const bool is_settled = auction_.bid_until_matched(step, 32 * rows_, limits_.reads / 2);
      if (is_spent()) return true;
      if (!is_settled && !run_.should_stop()) {
        if (!feasible_()) return false;
        // The few rows that are left have far to go, and each would cost a path over all the others.
        if (auction_.waiting() > 4 && ++raised <= 6) {
          step *= 4;
          continue;
        }
      }
      if (run_.should_stop()) return true;
      if (step <= std::max(typical_gap() / fineness, gap * 0x1p-30)) {
        auction_.wait_for_all();
        if (is_settled) auction_.bid_until_matched(step, 8 * rows_);
        return true;
      }
      step = short_binary(step / 6);
      auction_.release_unhappy(step);
    }
  }

  /// The median, over a few rows, of how far a row's dozen best reduced costs spread. 0 if none do.
  double typical_gap() {
    constexpr std::uint64_t kSamples = 9;
    std::vector<double> gaps;
    for (std::uint64_t sample = 0; sample < kSamples; ++sample) {
      const double gap = gap_of(static_cast<Index>((2 * sample + 1) * rows_ / (2 * kSamples)));
      if (gap > 0) gaps.push_back(gap);
    }
    std::ranges::sort(gaps);
    return gaps.empty() ? 0 : gaps[gaps.size() / 2];
  }

  double gap_of(Index row) {
    std::vector<double> reduced;
    const auto add = [&](Index column, double cost) {
      if (cost < kInfinity) reduced.push_back(cost - market_.price_of(column));
    };
    if constexpr (Graph::kPartial) {
      market_.settle_spares();
      graph_.refresh(row, market_.price.data());
    }
    graph_.for_row(row, add);
    if constexpr (Graph::kPartial) {
      if (!reduced.empty() && std::ranges::min(reduced) == std::ranges::max(reduced)) {
        reduced.clear();
        const auto [columns, costs] = graph_.cells_under(row, market_.price.data(), kInfinity);
        for (std::size_t k = 0; k < columns.size(); ++k) add(columns[k], costs[k]);
      }
    }
    std::ranges::sort(reduced);
    double gap = 0;
    for (std::size_t k = 1; k < reduced.size() && (k <= 12 || gap == 0); ++k) {
      // A leap of this size is a stand-in for "forbidden", and says nothing of the costs' scale.
      if (k > 2 && gap > 0 && reduced[k] - reduced[0] > gap * 0x1p12) break;
      gap = reduced[k] - reduced[0];
    }
    return gap;
  }

  Graph& graph_;
  Market<double>& market_;
  Run& run_;
  std::function<bool()> feasible_;
  std::uint64_t rows_;
  Limits limits_;
  bool has_far_to_go_ = false;
  PathSearch<Graph> paths_;
  Auction<Graph> auction_;
};

}  // namespace allotter::match
