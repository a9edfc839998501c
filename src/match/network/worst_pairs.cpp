// The bottleneck and the lexicographic objective, on a circulation.

#include <algorithm>
#include <ranges>

#include "match/network/rule_flow.hpp"

namespace allotter::match {
namespace {

using Then = Circulation::Then;

std::int64_t worst_used(const RuleNetwork& network, const Circulation& flow) {
  std::int64_t worst = std::numeric_limits<std::int64_t>::min();
  for (Index arc = 0; arc < network.pairs(); ++arc) {
    if (flow.flow(arc) > 0) worst = std::max(worst, network.badness(arc));
  }
  return worst;
}

}  // namespace

bool settle_worst_pair(const RuleNetwork& network, Circulation& flow, Run& run) {
  std::vector<std::int64_t> thresholds;
  for (Index arc = 0; arc < network.pairs(); ++arc) {
    if (flow.is_open(arc) || flow.flow(arc) > 0) thresholds.push_back(network.badness(arc));
  }
  const auto avoid_past = [&](std::int64_t threshold, Then then) {
    return flow.minimise<std::int64_t>(
        [&](Index arc) { return arc < network.pairs() && network.badness(arc) > threshold ? 1 : 0; }, then,
        run);
  };
  std::int64_t reached = worst_used(network, flow);
  while (true) {
    std::erase_if(thresholds, [&](std::int64_t one) { return one >= reached; });
    flow.fix_where([&](Index arc) { return arc < network.pairs() && network.badness(arc) > reached; });
    if (thresholds.empty()) return avoid_past(reached, Then::keep_best);
    run.report("bisecting");
    const auto middle = thresholds.begin() + std::ssize(thresholds) / 2;
    std::ranges::nth_element(thresholds, middle);
    const std::int64_t tried = *middle;
    // Pairs of the tree that are past `reached` stay open, and this keeps them out of use.
    if (!avoid_past(reached, Then::keep_best) || !avoid_past(tried, Then::go_on)) return false;
    reached = worst_used(network, flow);
    if (reached > tried) std::erase_if(thresholds, [&](std::int64_t one) { return one <= tried; });
  }
}

/// Each step settles as many values as fit one 64-bit cost, in which a value outweighs all the better ones.
bool settle_each_value(const RuleNetwork& network, Circulation& flow, Run& run) {
  constexpr double kWidestCost = 0x1p60;
  std::vector<Index> waiting;
  std::ranges::copy_if(flow.open_arcs(), std::back_inserter(waiting),
                       [&](Index arc) { return arc < network.pairs(); });
  std::ranges::sort(waiting, {}, [&](Index arc) { return network.badness(arc); });
  std::vector<std::int64_t> weights(network.arcs().size());
  std::vector<std::vector<Index>> levels;
  while (!waiting.empty()) {
    // Pairs that are worse than all in use must only stay out of use, so they form one level.
    levels.assign(1, {});
    auto in_use = std::ranges::find_if(std::views::reverse(waiting),
                                       [&](Index arc) { return flow.is_open(arc) && flow.flow(arc) > 0; });
    while (in_use != waiting.rend() && in_use != waiting.rbegin() &&
           network.badness(in_use[-1]) == network.badness(*in_use))
      --in_use;
    for (auto count = in_use - waiting.rbegin(); count > 0; --count) {
      weights[waiting.back()] = 1;
      levels[0].push_back(waiting.back());
      waiting.pop_back();
    }
    flow.fix_where([&](Index arc) { return weights[arc] > 0; });
    std::erase_if(levels[0], [&](Index arc) { return !flow.is_open(arc); });
    for (double span = static_cast<double>(levels[0].size()) + 1; !waiting.empty();) {
      const std::int64_t badness = network.badness(waiting.back());
      const auto end = std::ranges::find_if(std::views::reverse(waiting),
                                            [&](Index arc) { return network.badness(arc) != badness; });
      std::vector<Index> level;
      std::copy_if(waiting.rbegin(), end, std::back_inserter(level),
                   [&](Index arc) { return flow.is_open(arc); });
      span *= static_cast<double>(level.size()) + 1;
      if (span > kWidestCost) break;
      waiting.erase(end.base(), waiting.end());
      if (!level.empty()) levels.push_back(std::move(level));
    }
    std::int64_t weight = 1;
    for (auto level = levels.rbegin(); level != levels.rend(); weight *= std::ssize(*level++) + 1) {
      for (const Index arc : *level) weights[arc] = weight;
    }
    run.charge(flow.open_arcs().size() / 64);
    if (run.should_stop() ||
        !flow.minimise<std::int64_t>([&](Index arc) { return weights[arc]; }, Then::keep_best, run))
      return false;
    for (const std::vector<Index>& level : levels) {
      for (const Index arc : level) weights[arc] = 0;
    }
  }
  return true;
}

}  // namespace allotter::match
