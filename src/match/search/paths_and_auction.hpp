#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

#include "core/run/run.hpp"
#include "match/search/auction.hpp"
#include "match/search/shortest_paths.hpp"

namespace allotter::match {

/// The least sum, to within rounding. Easy costs need only a few augmenting paths. When paths grow long,
/// an auction with an epsilon taken from the costs moves the prices, and the paths that remain are short.
template <class Graph>
class PathsAndAuction {
 public:
  /// `feasible` tells whether a full matching exists. It is asked only if bidding fails to converge.
  PathsAndAuction(Graph& graph, PrimalDual<double>& state, Run& run, std::function<bool()> feasible)
      : graph_(graph),
        state_(state),
        run_(run),
        feasible_(std::move(feasible)),
        rows_(state.rows()),
        paths_(graph, state, kUnreachable),
        auction_(graph, state, run, rows_ / kRowsPerLeftFree) {}

  /// When this search gives way to another. It then ends as stopped, though the run goes on.
  struct Limits {
    /// Reads of a whole row.
    std::uint64_t reads = kNoLimit;
    /// Whether to give way if the prices are far from their final values.
    bool yields_to_coarse = false;
  };

  Ending solve(const Limits& limits) {
    limits_ = limits;
    if (!graph_.fill(state_.price.data(), run_)) return Ending::stopped;
    const Ending ending = augment_all([&] { return paths_are_long(); });
    if (ending != Ending::stopped || run_.should_stop()) return ending;
    if constexpr (Graph::kIsShortlist) {
      const bool are_failing =
          (state_.has_many_spares() && lists_are_failing()) || graph_.overflow_with_ties();
      if (limits.reads != kNoLimit && are_failing) return Ending::stopped;
    }
    if (!move_prices()) return Ending::stuck;
    if (needs_coarse_prices_) return Ending::stopped;
    state_.set_aside_spares();
    return augment_all([&] { return is_over_budget(); });
  }

  [[nodiscard]] bool needs_coarse_prices() const { return needs_coarse_prices_; }

 private:
  /// Scans that are too few to be worth an auction.
  static constexpr std::uint64_t kSmall = 256;
  /// A phase may leave one row in this many free, since its last bidders take the most bids.
  static constexpr std::uint64_t kRowsPerLeftFree = 10'000;
  /// The bids a row in a phase that only probes for an epsilon, in a short one, and in a full one.
  static constexpr std::uint64_t kProbeBids = 4, kShortBids = 8, kFullBids = 32;
  /// Raises of the first epsilon after which the prices count as far off, and bidding is given up.
  static constexpr int kFarRaises = 2, kMostRaises = 12;
  /// A faster fall of epsilon means fewer phases, with more bids in each.
  static constexpr double kEpsilonFall = 6;

  [[nodiscard]] bool is_over_budget() const { return graph_.rows_read() > limits_.reads; }

  /// A row is read whole when its shortlist falls short. That should be rare beside the rows scanned.
  [[nodiscard]] bool lists_are_failing() const {
    return graph_.rows_read() > rows_ / 4 + 16 && graph_.rows_read() > paths_.rows_scanned() / 8;
  }

  [[nodiscard]] bool paths_are_long() const {
    // A square problem gets about one scan a row, since its paths only grow longer.
    const std::uint64_t unit = rows_ + kSmall;
    if (!state_.has_many_spares()) return paths_.rows_scanned() > unit || graph_.rows_read() > unit / 32;
    // With columns to spare, paths may take about as long as an auction would.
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
    // Epsilon scaling. A phase gets a few bids a row, and one that needs more has too small an epsilon.
    const double gap = typical_gap();
    if (!can_scale_by(gap)) return true;
    const auto many_are_free = [&] { return auction_.waiting() > rows_ / 50 + 4; };

    // If the rows' favourite columns are spread out, one phase with a small epsilon is enough.
    double epsilon = short_binary(gap / 32);
    auction_.release_unhappy(epsilon);
    if (!auction_.bid_until_matched(epsilon, kShortBids * rows_, rows_ / 16) && many_are_free()) {
      // Otherwise find, from below, an epsilon as large as the distance that prices have to travel.
      epsilon = short_binary(gap);
      for (int raised = 0; !auction_.bid_until_matched(epsilon, kProbeBids * rows_) && many_are_free();
           ++raised) {
        if (run_.should_stop() || raised == kMostRaises || is_over_budget()) return true;
        needs_coarse_prices_ = limits_.yields_to_coarse && raised == kFarRaises;
        if (needs_coarse_prices_) return true;
        if (raised == kFarRaises && !feasible_()) return false;
        epsilon *= kEpsilonRaise;
      }
    }
    // The last paths sweep every row within epsilon of tight, so more rows need a smaller one.
    const double fineness = std::max(24.0, static_cast<double>(rows_) / 24);
    for (int raised = 0;;) {
      run_.report("pricing");
      const bool has_converged = auction_.bid_until_matched(epsilon, kFullBids * rows_, limits_.reads / 2);
      if (is_over_budget()) return true;
      if (!has_converged && !run_.should_stop()) {
        if (!feasible_()) return false;
        // Each row that is still free would need a path over all the others, so a greater epsilon is cheaper.
        if (auction_.waiting() > 4 && ++raised <= kMostRaises / 2) {
          epsilon *= kEpsilonRaise;
          continue;
        }
      }
      if (run_.should_stop()) return true;
      if (epsilon <= std::max(typical_gap() / fineness, gap * 0x1p-30)) {
        auction_.wait_for_all();
        if (has_converged) auction_.bid_until_matched(epsilon, kShortBids * rows_);
        return true;
      }
      epsilon = short_binary(epsilon / kEpsilonFall);
      auction_.release_unhappy(epsilon);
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
      if (cost < kInfinity) reduced.push_back(cost - state_.price_of(column));
    };
    if constexpr (Graph::kIsShortlist) {
      state_.sync_spare_prices();
      graph_.refresh(row, state_.price.data());
    }
    graph_.for_row(row, add);
    if constexpr (Graph::kIsShortlist) {
      if (!reduced.empty() && std::ranges::min(reduced) == std::ranges::max(reduced)) {
        reduced.clear();
        const auto [columns, costs] = graph_.cells_under(row, state_.price.data(), kInfinity);
        for (std::size_t k = 0; k < columns.size(); ++k) add(columns[k], costs[k]);
      }
    }
    std::ranges::sort(reduced);
    double gap = 0;
    for (std::size_t k = 1; k < reduced.size() && (k <= 12 || gap == 0); ++k) {
      // A leap of this size comes from a big M, and says nothing of the costs' scale.
      if (k > 2 && gap > 0 && reduced[k] - reduced[0] > gap * 0x1p12) break;
      gap = reduced[k] - reduced[0];
    }
    return gap;
  }

  Graph& graph_;
  PrimalDual<double>& state_;
  Run& run_;
  std::function<bool()> feasible_;
  std::uint64_t rows_;
  Limits limits_;
  bool needs_coarse_prices_ = false;
  ShortestPaths<Graph> paths_;
  Auction<Graph> auction_;
};

}  // namespace allotter::match
