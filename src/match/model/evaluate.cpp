#include "match/model/evaluate.hpp"

#include <algorithm>
#include <cmath>

namespace allotter::match {

Score score(const Problem& problem, const Plan& pairs) {
  const auto is_worse = [&](const Number& a, const Number& b) {
    return problem.sense == Sense::minimize ? b < a : a < b;
  };
  Score result;
  result.pairs = pairs.size();
  for (const auto& [agent, task] : pairs) {
    const std::optional<Number> value = problem.table.value(agent, task);
    result.has_forbidden_pair |= !value;
    if (!value) continue;
    result.sum.add(*value);
    if (!result.worst || is_worse(*value, *result.worst)) result.worst = value;
    if (problem.objective == Objective::lexicographic) result.worst_first.push_back(*value);
  }
  std::ranges::sort(result.worst_first, is_worse);
  if (problem.balance) result.squares = sum_of_squares(problem, Loads(problem.table, pairs));
  if (!problem.unmatched_cost) return result;
  const Loads loads(problem.table, pairs);
  for (auto left = std::ranges::count(loads.of_agents, 0) + std::ranges::count(loads.of_tasks, 0); left > 0;
       --left)
    result.sum.add(negated_if_maximising(problem, *problem.unmatched_cost));
  return result;
}

bool is_better(const Problem& problem, const Score& a, const Score& b) {
  if (seeks_most_pairs(problem) && a.pairs != b.pairs) return a.pairs > b.pairs;
  if (a.squares != b.squares) return a.squares < b.squares;
  const Score& low = problem.sense == Sense::minimize ? a : b;
  const Score& high = problem.sense == Sense::minimize ? b : a;
  if (problem.objective == Objective::bottleneck && low.worst != high.worst) return low.worst < high.worst;
  if (problem.objective == Objective::lexicographic)
    return std::ranges::lexicographical_compare(low.worst_first, high.worst_first, std::less());
  return low.sum < high.sum;
}

Evaluation evaluate_validated(const Problem& problem, const Plan& plan) {
  Evaluation evaluation{std::nullopt, violations_of(problem, plan)};
  if (const Score scored = score(problem, plan); !scored.has_forbidden_pair)
    evaluation.objective = scored.objective(problem);
  if (std::isinf(evaluation.objective.value_or(0).to_double()))
    throw InputError("the plan's values add up to more than a double can hold; scale them down");
  return evaluation;
}

Evaluation evaluate(const Problem& problem, const Plan& plan) {
  validate(problem);
  return evaluate_validated(problem, plan);
}

}  // namespace allotter::match
