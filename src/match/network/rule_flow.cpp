#include "match/network/rule_flow.hpp"

#include <algorithm>
#include <cmath>

#include "match/model/problem.hpp"

namespace allotter::match {
namespace {

using Then = Circulation::Then;

/// Serves all aims at once, with rounded weights. It proves nothing, but leaves the exact steps little to do.
bool approach(const RuleNetwork& network, Circulation& flow, Run& run) {
  constexpr int kCostBits = 24;
  constexpr std::int64_t kSquareWeight = std::int64_t{1} << 30;
  const Problem& problem = network.problem();
  double largest = std::abs(problem.unmatched_cost.value_or(0).to_double());
  for (Index arc = 0; arc < network.pairs(); ++arc) largest = std::max(largest, std::abs(network.cost(arc)));
  Index steepest = 0;
  for (Index arc = network.pairs(); arc < network.all_pairs(); ++arc)
    steepest = std::max(steepest, network.rule(arc).square);
  const double scale = std::ldexp(1.0, std::min(kCostBits - std::ilogb(std::max(largest, 1e-280)), 1000));
  const std::int64_t pair_weight = 2 * (steepest + 1) * kSquareWeight;
  const auto cost_of = [&](Index arc) {
    if (arc == network.all_pairs()) return seeks_most_pairs(problem) ? -pair_weight : 0;
    return static_cast<std::int64_t>(scale * network.cost(arc)) +
           (arc < network.pairs() ? 0 : network.rule(arc).square * kSquareWeight);
  };
  return flow.minimise<std::int64_t>(cost_of, Then::go_on, run, 2 * pair_weight);
}

bool seek_balance_at_nodes(Circulation& flow, Run& run) {
  return flow.is_balanced() || flow.minimise<std::int64_t>([](Index) { return 0; }, Then::go_on, run, 1);
}

bool settle_size(const RuleNetwork& network, Circulation& flow, Run& run) {
  return flow.minimise<std::int64_t>([&](Index arc) { return arc == network.all_pairs() ? -1 : 0; },
                                     Then::keep_best, run);
}

bool settle_loads(const RuleNetwork& network, Circulation& flow, Run& run) {
  return flow.minimise<std::int64_t>(
      [&](Index arc) { return arc < network.pairs() ? 0 : network.rule(arc).square; }, Then::keep_best, run);
}

/// In the narrowest integers that hold the cost of any path.
bool settle_sum(const RuleNetwork& network, Circulation& flow, Run& run) {
  const Problem& problem = network.problem();
  const Number given = problem.unmatched_cost.value_or(0);
  const Dyadic saving = given.is_integer() && std::abs(given.to_double()) < 0x1p63
                            ? Dyadic(static_cast<std::int64_t>(given.integer()))
                            : Dyadic(given.to_double());
  Digits digits;
  digits.include(saving);
  for (const Index arc : flow.open_arcs()) {
    if (arc < network.pairs()) digits.include(network.value(arc));
  }
  const auto settle = [&]<class Price>(Price) {
    const auto fixed = [&](Dyadic value) {
      if constexpr (std::is_integral_v<Price>) {
        return value.mantissa == 0 ? 0 : value.mantissa << (value.exponent - digits.unit);
      } else {
        return Price(value, digits.unit);
      }
    };
    const auto cost_of = [&](Index arc) -> Price {
      if (arc >= network.pairs()) return network.rule(arc).is_first_pair ? -fixed(saving) : Price{};
      return problem.sense == Sense::minimize ? fixed(network.value(arc)) : -fixed(network.value(arc));
    };
    return flow.minimise<Price>(cost_of, Then::go_on, run);
  };
  const int bits =
      digits.top - digits.unit + static_cast<int>(std::bit_width<std::uint32_t>(network.nodes())) + 3;
  return bits <= 64    ? settle(std::int64_t{})
         : bits <= 128 ? settle(WideInteger<2>())
                       : settle(WidestInteger());
}

}  // namespace

RuleFlow best_flow(const RuleNetwork& network, const std::vector<Arc>& arcs, Run& run) {
  const Problem& problem = network.problem();
  Circulation flow(network.nodes(), arcs, network.pairs());
  bool goes_on = approach(network, flow, run) && seek_balance_at_nodes(flow, run);
  if (!flow.is_balanced() && !goes_on) return {};
  if (!flow.is_balanced())
    return {Status::infeasible, {}, &arcs == &network.arcs() ? explain_conflict(network, flow) : ""};
  // A partial plan is valid only if it is a largest one.
  if (seeks_most_pairs(problem) && !(goes_on && settle_size(network, flow, run))) return {};
  goes_on =
      goes_on && (!problem.balance || settle_loads(network, flow, run)) &&
      (problem.objective == Objective::sum || settle_worst_pair(network, flow, run)) &&
      (problem.objective == Objective::lexicographic ? settle_each_value : settle_sum)(network, flow, run);
  return {goes_on ? Status::optimal : Status::feasible, flow.flows()};
}

std::size_t most_pairs(const Problem& problem) {
  const Options options;
  Run run(options, {options.method});
  const RuleNetwork network(problem);
  Circulation flow(network.nodes(), network.arcs(), network.pairs());
  approach(network, flow, run);
  seek_balance_at_nodes(flow, run);
  settle_size(network, flow, run);
  return flow.flow(network.all_pairs());
}

}  // namespace allotter::match
