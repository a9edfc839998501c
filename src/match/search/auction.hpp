#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "core/run/run.hpp"
#include "match/model/ending.hpp"
#include "match/search/market.hpp"

namespace allotter::match {

/// A row's two least reduced costs, and the column and cost of the least.
struct Offers {
  double best = kInfinity;
  double second = kInfinity;
  Index column = kNone;
  double cost = 0;
};

/// Rounds a step down to two binary digits, so that sums of steps and whole costs stay exact.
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
  /// A phase ends when no more than `stragglers` rows are free.
  Auction(Graph& graph, Market<double>& market, Run& run, std::size_t stragglers)
      : graph_(graph), market_(market), run_(run), stragglers_(stragglers) {}

  /// Frees each row that could gain more than `step` by moving.
  void release_unhappy(double step) {
    market_.set_aside_spares();
    waiting_.clear();
    for (Index row = 0; row < market_.rows(); ++row) {
      const Index column = market_.held[row];
      if (column != kNone) {
        const double best = std::min(offers(row).best, floor(row));
        if (market_.held_cost[row] - market_.price[column] <= best + step) continue;
        market_.release(row);
      }
      waiting_.push_back(row);
    }
  }

  /// Lets the free rows bid in turns, each bid lowering a price by at least `step`. Returns false if more
  /// than a few are still free when the run stops or the bids, or the reads of whole rows, pass their limits.
  bool bid_until_matched(double step, std::uint64_t most_bids, std::uint64_t most_reads = kNoLimit) {
    const std::uint64_t reads_before = graph_.rows_read();
    std::uint64_t bids = 0;
    const auto over = [&] { return bids > most_bids || graph_.rows_read() - reads_before > most_reads; };
    while (waiting_.size() > stragglers_ && !over()) {
      std::size_t outbid = 0;
      std::size_t next = 0;
      for (; next < waiting_.size() && !over(); ++next) {
        if (++bids % kPollEvery == 0) {
          run_.charge(kPollEvery);
          if (run_.should_stop()) most_bids = 0;
        }
        if constexpr (!Graph::kPartial) {
          graph_.prefetch(std::span(waiting_).subspan(next), market_.price.data());
        } else if (next + 4 < waiting_.size()) {
          graph_.prefetch(waiting_[next + 4]);
        }
        const Index loser = bid(waiting_[next], step);
        waiting_[outbid] = loser;
        outbid += static_cast<std::size_t>(loser != kNone);
      }
      waiting_.erase(waiting_.begin() + static_cast<std::ptrdiff_t>(outbid),
                     waiting_.begin() + static_cast<std::ptrdiff_t>(next));
    }
    return waiting_.size() <= stragglers_;
  }

  /// From now on a phase waits for its last few bidders too. They make most of a large phase's bids.
  void wait_for_all() { stragglers_ = 0; }

  [[nodiscard]] std::size_t waiting() const { return waiting_.size(); }

 private:
  static constexpr std::uint64_t kPollEvery = 256;
  /// A row with one good column would otherwise push its price as far as some huge second-best cost,
  /// and every later sum with that price would lose its precision.
  static constexpr double kLongestBid = 0x1p12;

  /// Prices drift down together, so a floor soon understates the columns it stands for. Trusting a
  /// shortlist a few steps past its floor saves about half of the reads; past six, bids stop converging.
  static constexpr double kFloorSlack = 3;

  [[nodiscard]] double floor(Index row) const {
    if constexpr (Graph::kPartial) return graph_.floor(row);
    return kInfinity;
  }

  Offers offers(Index row)
    requires requires(Graph graph) { graph.offers(row, nullptr); }
  {
    market_.settle_spares();
    return graph_.offers(row, market_.price.data());
  }

  Offers offers(Index row) {
    double best = kInfinity;
    double second = kInfinity;
    Index best_column = kNone;
    std::uint64_t best_cost = 0;  // Held as bits, so that the compiler selects it without a branch.
    graph_.for_row(row, [&](Index column, double cost) {
      const double reduced = cost - market_.price_of(column);
      const std::uint64_t improves = -static_cast<std::uint64_t>(reduced < best);
      best_column ^= (best_column ^ column) & static_cast<Index>(improves);
      best_cost ^= (best_cost ^ std::bit_cast<std::uint64_t>(cost)) & improves;
      second = std::min(second, std::max(best, reduced));
      best = std::min(best, reduced);
    });
    return {best, second, best_column, std::bit_cast<double>(best_cost)};
  }

  /// Returns the row that lost its column, if any.
  Index bid(Index row, double step) {
    Offers offer = offers(row);
    if constexpr (Graph::kPartial) {
      if (offer.best > graph_.floor(row) + kFloorSlack * step) {
        market_.settle_spares();
        graph_.refresh(row, market_.price.data());
        offer = offers(row);
      }
    }
    if (offer.column == kNone) return kNone;
    const double margin = std::min({offer.second, floor(row), offer.best + step * kLongestBid}) - offer.best;
    market_.price[offer.column] = market_.price_of(offer.column) - (std::max(margin, 0.0) + step);
    Index loser = market_.owner[offer.column];
    market_.give(offer.column, row, offer.cost);
    if (loser == kSpare) loser = replace_spare(offer.column, step);
    if (loser != kNone) market_.held[loser] = kNone;
    return loser;
  }

  /// The imaginary row's bid, after it lost a column.
  Index replace_spare(Index lost, double step) {
    market_.push_other(lost);
    const Index column = market_.pop_other();
    market_.level = std::min(market_.level, market_.price[column] - step);
    market_.price[column] = market_.level;
    return std::exchange(market_.owner[column], kSpare);
  }

  Graph& graph_;
  Market<double>& market_;
  Run& run_;
  std::size_t stragglers_;
  std::vector<Index> waiting_;
};

}  // namespace allotter::match
