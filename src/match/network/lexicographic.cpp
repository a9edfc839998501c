#include <algorithm>
#include <ranges>

#include "match/lap/lap.hpp"
#include "match/matching/bisection.hpp"
#include "match/model/evaluate.hpp"
#include "match/network/network.hpp"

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

bool minimise_worst_pair(const RuleNetwork& network, Circulation& flow, Run& run) {
  std::vector<std::int64_t> thresholds;
  for (Index arc = 0; arc < network.pairs(); ++arc) {
    if (flow.is_open(arc) || flow.flow(arc) > 0) thresholds.push_back(network.badness(arc));
  }
  const auto avoid_past = [&](std::int64_t threshold, Then then) {
    return flow.minimise<std::int64_t>(
        [&](Index arc) { return arc < network.pairs() && network.badness(arc) > threshold ? 1 : 0; }, then,
        run);
  };
  Bisection<std::int64_t> bisection{{}, std::nullopt, worst_used(network, flow)};
  const auto next = [&] {
    flow.fix_where(
        [&](Index arc) { return arc < network.pairs() && network.badness(arc) > *bisection.reached; });
    return bisection.median(thresholds);
  };
  const auto attempt = [&](std::int64_t threshold) {
    run.report("bisecting");
    // Pairs of the tree stay open even if they are too bad. The first solve keeps them out of use.
    const bool is_done =
        avoid_past(*bisection.reached, Then::keep_best) && avoid_past(threshold, Then::go_on);
    return is_done ? std::optional(worst_used(network, flow)) : std::nullopt;
  };
  return bisection.search(run, next, attempt) && avoid_past(*bisection.reached, Then::keep_best);
}

/// Each step takes as many values as fit in one 64-bit cost, in which one pair of a value outweighs all the
/// pairs of the better values.
bool minimise_each_value(const RuleNetwork& network, Circulation& flow, Run& run) {
  constexpr double kWidestCost = 0x1p60;
  std::vector<Index> waiting = flow.open_arcs();
  std::erase_if(waiting, [&](Index arc) { return arc >= network.pairs(); });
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

Result solve_lexicographic(const Problem& problem, Run& run) {
  Problem changed = problem;
  changed.objective = Objective::bottleneck;
  Result first = solve_one_to_one(changed, run);
  if (first.summary.status != Status::optimal || first.plan.empty()) return first;
  changed.objective = Objective::lexicographic;
  changed.cost_limit = score(problem, first.plan).worst;
  const Result result = solve_network(changed, run);
  return result.summary.status == Status::optimal
             ? result
             : result_of(Status::feasible, first.plan, changed.cost_limit);
}

}  // namespace allotter::match
