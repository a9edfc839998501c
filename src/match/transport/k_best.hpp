#pragma once

// The K best flows. The set of all flows is split in two again and again, as in Hamacher and Queyranne, "K
// Best Solutions to Combinatorial Optimization Problems". Each part knows its best flow and its second best,
// which is one shortest cycle away. The next flow overall is the best of those seconds.

#include <cassert>
#include <map>

#include "match/transport/successive_paths.hpp"

namespace allotter::match {

/// Plans with the most pairs, in order of cost. A pair is a row and a column.
struct Ranking {
  std::vector<Plan> plans;
  /// If false, the run stopped and the one plan is merely a largest one.
  bool is_proved = true;
};

template <class Price>
Plan real_pairs(const Flow<Price>& flow) {
  Plan pairs;
  for (Index column = 0; column < flow.network().dummy(); ++column) {
    for (const Holding& member : flow.members(column)) pairs.push_back({member.row, column});
  }
  return pairs;
}

template <class Price>
class Partition {
 public:
  /// Takes a least flow.
  Partition(Flow<Price>& flow, Run& run) : flow_(flow), search_(flow), run_(run) {}

  /// Lists up to `count` flows that cost less than `limit` more than the least.
  std::vector<Plan> list(Index count, const Price& limit) {
    std::vector<Plan> plans{real_pairs(flow_)};
    [[maybe_unused]] const Price least = flow_.cost();
    enqueue({Price{}, flow_.holdings(), flow_.price}, limit);
    while (!parts_.empty() && !run_.should_stop()) {
      auto next = parts_.extract(parts_.begin());
      Part& with = next.mapped();
      Holding& split = with.holdings[with.split];
      load(with);
      give_up(split, flow_.network().unreachable);
      search_.apply();
      assert(flow_.cost() - least == next.key() && "a cycle changes the cost by its length");
      plans.push_back(real_pairs(flow_));
      if (std::ssize(plans) == count) break;
      Part without{next.key(), flow_.holdings(), flow_.price, with.banned};
      without.banned.push_back(split.cell);
      split.is_kept = true;
      enqueue(std::move(with), limit);
      enqueue(std::move(without), limit);
      while (std::ssize(parts_) + std::ssize(plans) > count) parts_.erase(std::prev(parts_.end()));
      run_.report("ranking");
    }
    return plans;
  }

 private:
  struct Part {
    /// How much more its best flow costs than the least of all.
    Price excess;
    std::vector<Holding> holdings;
    std::vector<Price> price;
    std::vector<Index> banned = {};
    /// The holding that its second best flow lacks.
    std::size_t split = 0;
  };

  void load(const Part& part) {
    flow_.clear();
    flow_.price = part.price;
    for (const Holding& holding : part.holdings) flow_.take(holding);
    for (const Index cell : part.banned) flow_.ban(cell);
  }

  std::optional<Price> give_up(const Holding& holding, const Price& limit) {
    flow_.drop(holding.cell);
    flow_.ban(holding.cell);
    return search_.cost_of_replacing(holding, limit);
  }

  void enqueue(Part part, const Price& limit) {
    load(part);
    std::optional<Price> least;
    for (std::size_t k = 0; k < part.holdings.size() && least != Price{} && !run_.should_stop(); ++k) {
      const Holding& holding = part.holdings[k];
      if (holding.is_kept || !flow_.is_held(holding.cell)) continue;
      run_.charge(1);
      if (const auto cost = give_up(holding, least.value_or(limit - part.excess))) {
        least = cost;
        part.split = k;
      }
      // Every cycle through this holding has now been seen, so later searches may keep it fixed.
      flow_.take({holding.row, holding.cell, true});
    }
    if (!least) return;
    const Price second = part.excess + *least;
    parts_.emplace(second, std::move(part));
  }

  Flow<Price>& flow_;
  SuccessivePaths<Price> search_;
  Run& run_;
  /// By the excess of their second best flow.
  std::multimap<Price, Part> parts_;
};

/// By cell, a lower bound on how much more than the least flow any flow with that cell costs.
template <class Price>
std::vector<Price> slacks_of(const Flow<Price>& flow) {
  const Network<Price>& network = flow.network();
  std::vector<Price> dearest(network.costs.rows, -network.unreachable);
  for (const Holding& holding : flow.holdings())
    dearest[holding.row] = std::max(dearest[holding.row], flow.reduced(holding.cell));
  std::vector<Price> slacks(network.costs.cells());
  for (Index row = 0; row < network.costs.rows; ++row) {
    for (Index cell = network.first_cell(row); cell + 1 < network.first_cell(row + 1); ++cell) {
      if (flow.is_open(cell)) slacks[cell] = flow.reduced(cell) - dearest[row];
    }
  }
  return slacks;
}

/// The cells whose slack is under `limit`.
template <class Price>
Network<Price> tight_part(const Network<Price>& network, const std::vector<Price>& slacks,
                          const Price& limit) {
  Network<Price> tight{{}, network.needs, network.capacities, network.unreachable, network.spread};
  tight.costs.columns = network.costs.columns;
  for (Index row = 0; row < network.costs.rows; ++row) {
    for (Index cell = network.first_cell(row); cell < network.first_cell(row + 1); ++cell) {
      if (slacks[cell] < limit) tight.costs.add(network.costs.column[cell], network.costs.value[cell]);
    }
    tight.costs.end_row();
  }
  return tight;
}

/// The `count` least flows, or as many as exist or were proved before the run stopped.
template <class Price>
Ranking rank_flows(const Network<Price>& network, Index count, Run& run) {
  Flow<Price> flow(network);
  const bool is_least = SuccessivePaths(flow).fill(run);
  Ranking ranking{{real_pairs(flow)}, is_least};
  if (!is_least || count == 1) return ranking;

  // The first flows use only cells of small slack, so a few of those are tried first.
  const std::vector<Price> slacks = slacks_of(flow);
  std::vector<Price> positive;
  std::ranges::copy_if(slacks, std::back_inserter(positive),
                       [](const Price& slack) { return Price{} < slack; });
  for (std::size_t kept = ranking.plans[0].size() + 4;; kept *= 2) {
    Price limit = network.spread;
    if (kept < positive.size()) {
      std::ranges::nth_element(positive, positive.begin() + static_cast<std::ptrdiff_t>(kept));
      limit = std::min(limit, positive[kept]);
    }
    const Network<Price> tight = tight_part(network, slacks, limit);
    Flow<Price> within(tight);
    if (!SuccessivePaths(within).fill(run)) return ranking;
    auto plans = Partition(within, run).list(count, limit);
    if (plans.size() > ranking.plans.size()) ranking.plans = std::move(plans);
    if (std::ssize(ranking.plans) == count || limit == network.spread || run.stop_reason()) return ranking;
  }
}

}  // namespace allotter::match
