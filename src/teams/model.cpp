#include "teams/model.hpp"

#include <algorithm>
#include <cmath>

#include "core/summary.hpp"
#include "teams/evaluate.hpp"

namespace allotter::teams {

Model::Model(const Problem& whole)
    : problem(whole),
      sign(whole.sense == Sense::minimize ? 1 : -1),
      tasks(whole.table.tasks()),
      place(whole.table.agents()),
      pinned(tasks) {
  const Grouping grouping = grouping_of(problem);
  for (const std::string& name : grouping.names)
    pools.push_back(
        {name, {}, std::vector(tasks, grouping.share), std::vector<std::vector<Candidate>>(tasks)});
  for (const Pair& pin : problem.pins) {
    place[pin.agent] = kNone;
    --pools[grouping.of_agent[pin.agent]].needs[pin.task];
    pinned[pin.task] = sum_down(pinned[pin.task], cost_of(pin));
  }
  for (Index agent = 0; agent < problem.table.agents(); ++agent) {
    if (place[agent] == kNone) continue;
    std::vector<Index>& agents = pools[grouping.of_agent[agent]].agents;
    place[agent] = static_cast<Index>(agents.size());
    agents.push_back(agent);
  }
  const double most_whole = 0x1p52 / static_cast<double>(pools.size()) / grouping.share;
  for_cells(problem.table, [&](Index agent, Index task, auto cell) {
    const double cost = signed_down(cell, sign);
    if (std::isinf(cost)) return;
    has_whole_costs = has_whole_costs && cost == std::trunc(cost) && std::abs(cost) < most_whole;
    Pool& pool = pools[grouping.of_agent[agent]];
    if (place[agent] != kNone && pool.needs[task] > 0) pool.candidates[task].push_back({cost, agent});
  });
  least = pinned;
  for (Pool& pool : pools) {
    for (Index task = 0; task < tasks; ++task) {
      auto& candidates = pool.candidates[task];
      std::ranges::sort(candidates);
      for (Index k = 0; k < pool.needs[task] && k < std::ssize(candidates); ++k)
        least[task] = sum_down(least[task], candidates[k].cost);
    }
  }
}

double Model::cost_of(Pair pair) const {
  const Number value = *problem.table.value(pair.agent, pair.task);
  return value.is_integer() ? signed_down(static_cast<std::int64_t>(value.integer()), sign)
                            : sign * value.to_double();
}

std::span<const Candidate> Model::viable(const Pool& pool, Index task, double limit) const {
  const auto& all = pool.candidates[task];
  if (limit == kInfinity) return all;
  return {all.begin(), std::ranges::partition_point(all, [&](const Candidate& candidate) {
            return floor_with(pool, task, candidate.cost) <= limit;
          })};
}

double Model::under(double cost) const {
  return has_whole_costs ? cost - 1 : std::nextafter(cost - kProofGap / 2 * std::abs(cost), -kInfinity);
}

double Model::without_better(double cost) const {
  // No sum of doubles lies between 0 and the double under it.
  return has_whole_costs || cost == 0 ? cost : under(cost);
}

double Model::sharpened(double bound, double magnitude) const {
  const double safe = bound - 1e-12 * magnitude;
  return has_whole_costs ? std::ceil(safe) : safe;
}

match::Problem Model::matching(const Pool& pool, double limit,
                               const std::function<double(Index, double)>& value) const {
  std::vector<PairEntry<double>> entries;
  for (Index task = 0; task < tasks; ++task) {
    for (const auto& [cost, agent] : viable(pool, task, limit))
      entries.push_back({place[agent], task, value(task, cost)});
  }
  return {.table = PairTable::list(static_cast<Index>(pool.agents.size()), tasks, entries),
          .needs = pool.needs};
}

}  // namespace allotter::teams
