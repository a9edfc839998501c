#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "core/run/run.hpp"
#include "match/model/outcome.hpp"
#include "match/search/primal_dual.hpp"

namespace allotter::match {

/// A row's two least reduced costs, and the column and cost of the least.
struct Offers {
  double best = kInfinity;
  double second = kInfinity;
  Index column = kNone;
  double cost = 0;
};

/// The factor by which epsilon grows where bidding does not converge.
inline constexpr double kEpsilonRaise = 4;

/// Whether multiples of a gap between costs can serve as epsilon without overflow or underflow.
inline bool can_scale_by(double gap) { return gap > 1 / kUnreachable && gap < kUnreachable / 0x1p80; }

/// Rounds epsilon down to two binary digits, so that sums of it and whole costs stay exact.
inline double short_binary(double value) {
  const int exponent = std::ilogb(value) - 1;
  return std::ldexp(std::floor(std::ldexp(value, -exponent)), exponent);
}

/// Bertsekas's auction ("The Auction Algorithm: A Distributed Relaxation Method for the Assignment
/// Problem"), used only to bring prices near their final values. Nothing is proved here, so a phase may
/// be cut short at no risk to the answer.
template <class Graph>
class Auction {
 public:
  /// A phase ends when no more than `left_free` rows are free.
  Auction(Graph& graph, PrimalDual<double>& state, Run& run, std::size_t left_free)
      : graph_(graph), state_(state), run_(run), left_free_(left_free) {}

  /// Frees each row that could gain more than `epsilon` by moving.
  void release_unhappy(double epsilon) {
    state_.set_aside_spares();
    waiting_.clear();
    for (Index row = 0; row < state_.rows(); ++row) {
      const Index column = state_.held[row];
      if (column != kNone) {
        const double best = std::min(offers(row).best, unlisted_bound(row));
        if (state_.held_cost[row] - state_.price[column] <= best + epsilon) continue;
        state_.release(row);
      }
      waiting_.push_back(row);
    }
  }

  /// Lets the free rows bid in turns, each bid lowering a price by at least `epsilon`. Returns false if more
  /// than a few are still free when the run stops or the bids, or the reads of whole rows, pass their limits.
  bool bid_until_matched(double epsilon, std::uint64_t most_bids, std::uint64_t most_reads = kNoLimit) {
    const std::uint64_t reads_before = graph_.rows_read();
    std::uint64_t bids = 0;
    const auto over = [&] { return bids > most_bids || graph_.rows_read() - reads_before > most_reads; };
    while (waiting_.size() > left_free_ && !over()) {
      std::size_t outbid = 0;
      std::size_t next = 0;
      for (; next < waiting_.size() && !over(); ++next) {
        if (++bids % kPollEvery == 0) {
          run_.charge(kPollEvery);
          if (run_.should_stop()) most_bids = 0;
        }
        if constexpr (!Graph::kIsShortlist) {
          graph_.prefetch(std::span(waiting_).subspan(next), state_.price.data());
        } else if (next + kPrefetchAhead < waiting_.size()) {
          graph_.prefetch(waiting_[next + kPrefetchAhead]);
        }
        const Index loser = bid(waiting_[next], epsilon);
        waiting_[outbid] = loser;
        outbid += static_cast<std::size_t>(loser != kNone);
      }
      waiting_.erase(waiting_.begin() + static_cast<std::ptrdiff_t>(outbid),
                     waiting_.begin() + static_cast<std::ptrdiff_t>(next));
    }
    return waiting_.size() <= left_free_;
  }

  /// From now on a phase waits for its last few bidders too. They make most of a large phase's bids.
  void wait_for_all() { left_free_ = 0; }

  [[nodiscard]] std::size_t waiting() const { return waiting_.size(); }

 private:
  static constexpr std::uint64_t kPollEvery = 256;
  static constexpr std::size_t kPrefetchAhead = 4;
  /// In epsilons. A row with one good column would otherwise push its price as far as some huge second-best
  /// cost, and every later sum with that price would lose its precision.
  static constexpr double kLongestBid = 0x1p12;

  /// All prices drift down, so the bound on the unlisted columns soon understates them. Trusting a
  /// shortlist a few epsilons past that bound saves about half of the reads; past six, bids stop converging.
  static constexpr double kTrustedEpsilons = 3;

  [[nodiscard]] double unlisted_bound(Index row) const {
    if constexpr (Graph::kIsShortlist) return graph_.unlisted_bound(row);
    return kInfinity;
  }

  Offers offers(Index row)
    requires requires(Graph graph) { graph.offers(row, nullptr); }
  {
    state_.sync_spare_prices();
    return graph_.offers(row, state_.price.data());
  }

  Offers offers(Index row) {
    double best = kInfinity;
    double second = kInfinity;
    Index best_column = kNone;
    std::uint64_t best_cost = 0;  // Held as bits, so that the compiler selects it without a branch.
    graph_.for_row(row, [&](Index column, double cost) {
      const double reduced = cost - state_.price_of(column);
      const std::uint64_t improves = -static_cast<std::uint64_t>(reduced < best);
      best_column ^= (best_column ^ column) & static_cast<Index>(improves);
      best_cost ^= (best_cost ^ std::bit_cast<std::uint64_t>(cost)) & improves;
      second = std::min(second, std::max(best, reduced));
      best = std::min(best, reduced);
    });
    return {best, second, best_column, std::bit_cast<double>(best_cost)};
  }

  /// Returns the row that lost its column, if any.
  Index bid(Index row, double epsilon) {
    Offers offer = offers(row);
    if constexpr (Graph::kIsShortlist) {
      if (offer.best > graph_.unlisted_bound(row) + kTrustedEpsilons * epsilon) {
        state_.sync_spare_prices();
        graph_.refresh(row, state_.price.data());
        offer = offers(row);
      }
    }
    if (offer.column == kNone) return kNone;
    const double margin =
        std::min({offer.second, unlisted_bound(row), offer.best + epsilon * kLongestBid}) - offer.best;
    state_.price[offer.column] = state_.price_of(offer.column) - (std::max(margin, 0.0) + epsilon);
    Index loser = state_.owner[offer.column];
    state_.assign(offer.column, row, offer.cost);
    if (loser == kSpare) loser = replace_spare(offer.column, epsilon);
    if (loser != kNone) state_.held[loser] = kNone;
    return loser;
  }

  /// The dummy row's bid, after it lost a column.
  Index replace_spare(Index lost, double epsilon) {
    state_.push_other(lost);
    const Index column = state_.pop_other();
    state_.spare_price = std::min(state_.spare_price, state_.price[column] - epsilon);
    state_.price[column] = state_.spare_price;
    return std::exchange(state_.owner[column], kSpare);
  }

  Graph& graph_;
  PrimalDual<double>& state_;
  Run& run_;
  std::size_t left_free_;
  std::vector<Index> waiting_;
};

}  // namespace allotter::match
