#include "match/network/network.hpp"

#include <algorithm>
#include <cmath>

#include "match/model/outcome.hpp"
#include "match/model/point_tree.hpp"

namespace allotter::match {
namespace {

using Then = Circulation::Then;

/// Serves all aims at once, with rounded weights. It proves nothing, but leaves the exact steps little to do.
bool warm_start(const RuleNetwork& network, Circulation& flow, Run& run) {
  // Costs are scaled to this many bits. A unit of the sum of squares outweighs 32 of the greatest, a pair
  // outweighs any such unit, and a path of either still fits in 64 bits.
  constexpr int kCostBits = 24;
  constexpr std::int64_t kSquareWeight = std::int64_t{1} << 30;
  const Problem& problem = network.problem();
  double largest = std::abs(problem.unmatched_cost.value_or(0).to_double());
  for (Index arc = 0; arc < network.pairs(); ++arc) largest = std::max(largest, std::abs(network.cost(arc)));
  Index steepest = 0;
  for (Index arc = network.pairs(); arc < network.all_pairs(); ++arc)
    steepest = std::max(steepest, network.role(arc).square);
  const double scale = std::ldexp(1.0, std::min(kCostBits - std::ilogb(std::max(largest, 1e-280)), 1000));
  const std::int64_t pair_weight = 2 * (steepest + 1) * kSquareWeight;
  const std::int64_t size_weight = seeks_most_pairs(problem) ? pair_weight : 0;
  const auto cost_of = [&](Index arc) {
    return static_cast<std::int64_t>(scale * network.cost(arc)) + network.balance_cost(arc) * kSquareWeight +
           network.size_cost(arc) * size_weight;
  };
  return flow.minimise<std::int64_t>(cost_of, Then::go_on, run, 2 * pair_weight);
}

/// In the narrowest integers that hold the cost of any path.
bool minimise_sum(const RuleNetwork& network, Circulation& flow, Run& run) {
  Digits digits;
  for (const Index arc : flow.open_arcs()) digits.include(network.exact_cost(arc));
  const int bits =
      digits.top - digits.unit + static_cast<int>(std::bit_width<std::uint32_t>(network.nodes())) + 3;
  return with_fixed_point(bits, [&]<class Price>(Price) {
    return flow.minimise<Price>(
        [&](Index arc) { return to_fixed<Price>(network.exact_cost(arc), digits.unit); }, Then::go_on, run);
  });
}

}  // namespace

RuleFlow best_flow(const RuleNetwork& network, const std::vector<Arc>& arcs, Run& run) {
  if (!network.conflict().empty()) return {Status::infeasible, {}, network.conflict()};
  const Problem& problem = network.problem();
  Circulation flow(network.nodes(), arcs, network.pairs());
  const auto minimise = [&](const std::function<std::int64_t(Index)>& cost_of) {
    return flow.minimise(cost_of, Then::keep_best, run);
  };
  // Phase one of the simplex: only the artificial arcs have a cost.
  bool goes_on =
      warm_start(network, flow, run) &&
      (flow.is_balanced() || flow.minimise<std::int64_t>([](Index) { return 0; }, Then::go_on, run, 1));
  if (!flow.is_balanced() && !goes_on) return {};
  if (!flow.is_balanced())
    return {Status::infeasible, {}, &arcs == &network.arcs() ? explain_conflict(network, flow) : ""};
  // A partial plan is valid only if it is a largest one.
  if (seeks_most_pairs(problem) && !(goes_on && minimise([&](Index arc) { return network.size_cost(arc); })))
    return {};
  goes_on = goes_on && (!problem.balance || minimise([&](Index arc) { return network.balance_cost(arc); })) &&
            (problem.objective == Objective::sum || minimise_worst_pair(network, flow, run)) &&
            (problem.objective == Objective::lexicographic ? minimise_each_value : minimise_sum)(network,
                                                                                                 flow, run);
  return {goes_on ? Status::optimal : Status::feasible, flow.flows()};
}

Result solve_network(const Problem& problem, Run& run) {
  const RuleNetwork network(problem);
  const RuleFlow flow = best_flow(network, network.arcs(), run);
  return result_of(flow.status, flow.flows.empty() ? Plan() : network.plan_of(flow.flows), {}, flow.reason);
}

/// A shortest path may read the rows of all who hold a column, so paths grow slow where rows are long. They
/// avoid that by a table of exchanges, but only where one side is far the smaller. bench/flow_race.cpp
/// measures both on each side of these limits.
bool suits_simplex(const Problem& problem) {
  constexpr std::uint64_t kLongRow = 32;
  constexpr std::uint64_t kFarSmaller = 10;
  // Past this, it matters more that the simplex takes twice the memory.
  constexpr std::size_t kMostCells = 1 << 25;
  const std::uint64_t narrow = std::min(problem.table.agents(), problem.table.tasks());
  const std::uint64_t wide = std::max(problem.table.agents(), problem.table.tasks());
  if (stored_cells(problem.table) > kMostCells || narrow < kLongRow) return false;
  std::uint64_t pairs = 0;
  for_allowed_pairs(problem, [&](Index, Index, auto) { ++pairs; });
  return pairs >= kLongRow * wide && pairs < kFarSmaller * narrow * narrow;
}

}  // namespace allotter::match
