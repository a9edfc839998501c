// A pair saves the cost of the two who would stay out, so twice that cost is the value of staying out. In a
// matrix, each pair that is no better gets that value. In a list, each agent gets a task of its own at it.

#include "match/lap/lap.hpp"
#include "match/model/point_tree.hpp"

namespace allotter::match {

std::optional<Result> solve_with_unmatched_cost(const Problem& problem, Run& run) {
  constexpr double kExact = 0x1p53;
  const double outside = 2 * negated_if_maximising(problem, *problem.unmatched_cost).to_double();
  const Index agents = problem.table.agents();
  const Index tasks = problem.table.tasks();
  std::vector<Index> pinned(agents, kNone);
  for (const auto& [agent, task] : problem.pins) pinned[agent] = task;
  Problem limited = problem;
  if (problem.pins.empty() && !is_past_limit(problem, outside)) limited.cost_limit = outside;

  const bool is_dense = is_matrix(problem.table);
  std::vector<double> matrix(is_dense ? area(agents, tasks) : 0, outside);
  std::vector<PairEntry<double>> list;
  bool is_exact = std::abs(outside) < kExact;
  for_allowed_pairs(limited, [&](Index agent, Index task, auto cell) {
    const auto value = static_cast<double>(cell);
    if ((problem.sense == Sense::minimize ? value >= outside : value <= outside) && pinned[agent] != task)
      return;
    is_exact = is_exact && (!std::is_integral_v<decltype(cell)> || std::abs(value) < kExact);
    if (is_dense) matrix[area(agent, tasks) + task] = value;
    if (!is_dense) list.push_back({agent, task, value});
  });
  if (!is_exact) return std::nullopt;
  for (Index agent = 0; !is_dense && agent < agents; ++agent) list.push_back({agent, tasks + agent, outside});
  const PairTable table = is_dense ? PairTable::matrix(agents, tasks, std::move(matrix))
                                   : PairTable::list(agents, tasks + agents, list);

  Result full = solve_one_to_one({.table = table, .sense = problem.sense, .pins = problem.pins}, run);
  std::erase_if(full.plan, [&](const Pair& pair) {
    return table.value(pair.agent, pair.task) == Number(outside) && pinned[pair.agent] != pair.task;
  });
  return result_of(full.summary.status, std::move(full.plan));
}

}  // namespace allotter::match
