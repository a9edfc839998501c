#include "match/model/evaluate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/text.hpp"
#include "match/model/alternation.hpp"
#include "match/model/problem.hpp"
#include "match/model/rules.hpp"
#include "match/network/rule_flow.hpp"

namespace allotter::match {
namespace {

void list_unfilled(const Problem& problem, const Plan& plan, std::vector<Violation>& violations) {
  const PairTable& table = problem.table;
  const Vacancies open = vacancies_of(problem, plan);
  const Places places = places_of(problem);
  const auto share = [](Index lacking, Index places, const char* noun) {
    return lacking == places ? fmt::format("no {}", noun)
                             : fmt::format("{} of its {}", places - lacking, counted(places, noun));
  };
  for (Index agent = 0; places.of_agents <= places.of_tasks && agent < table.agents(); ++agent) {
    if (open.of_agents[agent] <= 0) continue;
    violations.push_back(
        {"agent_unmatched", fmt::format("agent {} has {}", table.agent_name(agent),
                                        share(open.of_agents[agent], capacity_of(problem, agent), "task"))});
  }
  for (Index task = 0; places.of_tasks <= places.of_agents && task < table.tasks(); ++task) {
    if (open.of_tasks[task] <= 0) continue;
    violations.push_back(
        {"task_unmatched", fmt::format("task {} has {}", table.task_name(task),
                                       share(open.of_tasks[task], need_of(problem, task), "agent"))});
  }
}

void list_overuse(const Problem& problem, const Plan& pairs, std::vector<Violation>& conflicts) {
  const PairTable& table = problem.table;
  std::vector<Index> task_of(table.agents(), kNone);
  std::vector<Index> agent_of(table.tasks(), kNone);
  Vacancies open = vacancies_of(problem, {});
  for (const auto& [agent, task] : pairs) {
    const Index other_task = std::exchange(task_of[agent], task);
    const Index other_agent = std::exchange(agent_of[task], agent);
    if (const Index left = --open.of_agents[agent], most = capacity_of(problem, agent);
        left < 0 && most == 1) {
      conflicts.push_back(
          {"agent_repeated", fmt::format("agent {} has both task {} and task {}", table.agent_name(agent),
                                         table.task_name(other_task), table.task_name(task))});
    } else if (left == -1) {
      conflicts.push_back(
          {"agent_over_capacity",
           fmt::format("agent {} has more than {}", table.agent_name(agent), counted(most, "task"))});
    }
    if (const Index left = --open.of_tasks[task], most = need_of(problem, task); left < 0 && most == 1) {
      if (other_agent == agent) continue;
      conflicts.push_back(
          {"task_repeated", fmt::format("task {} has both agent {} and agent {}", table.task_name(task),
                                        table.agent_name(other_agent), table.agent_name(agent))});
    } else if (left == -1) {
      conflicts.push_back({"task_over_need", fmt::format("task {} has more than {}", table.task_name(task),
                                                         counted(most, "agent"))});
    }
  }
}

void list_repeated_pairs(const PairTable& table, Plan pairs, std::vector<Violation>& conflicts) {
  std::ranges::sort(pairs);
  for (std::size_t k = 1; k < pairs.size(); ++k) {
    if (pairs[k] != pairs[k - 1]) continue;
    conflicts.push_back(
        {"pair_repeated", fmt::format("agent {} has task {} twice", table.agent_name(pairs[k].agent),
                                      table.task_name(pairs[k].task))});
  }
}

void score_loads(const Problem& problem, const Plan& pairs, Score& score) {
  const Loads loads(problem.table, pairs);
  if (problem.balance) score.squares = sum_of_squares(problem, loads);
  if (!problem.unmatched_cost) return;
  const Number cost = problem.sense == Sense::minimize ? *problem.unmatched_cost : -*problem.unmatched_cost;
  for (auto out = std::ranges::count(loads.of_agents, 0) + std::ranges::count(loads.of_tasks, 0); out > 0;
       --out)
    score.sum.add(cost);
}

bool is_worse(const Problem& problem, const Number& a, const Number& b) {
  return problem.sense == Sense::minimize ? b < a : a < b;
}

}  // namespace

void list_dropped_pins(const PairTable& table, const Plan& pins, Plan plan,
                       std::vector<Violation>& violations) {
  std::ranges::sort(plan);
  for (const Pair& pin : pins) {
    if (std::ranges::binary_search(plan, pin)) continue;
    violations.push_back(
        {"pin_dropped", fmt::format("agent {} is pinned to task {}, but does not have it",
                                    table.agent_name(pin.agent), table.task_name(pin.task))});
  }
}

Vacancies vacancies_of(const Problem& problem, const Plan& plan) {
  Vacancies open{std::vector<Index>(problem.table.agents()), std::vector<Index>(problem.table.tasks())};
  for (Index agent = 0; agent < problem.table.agents(); ++agent)
    open.of_agents[agent] = capacity_of(problem, agent);
  for (Index task = 0; task < problem.table.tasks(); ++task) open.of_tasks[task] = need_of(problem, task);
  for (const auto& [agent, task] : plan) {
    --open.of_agents[agent];
    --open.of_tasks[task];
  }
  return open;
}

Score score(const Problem& problem, const Plan& pairs) {
  const PairTable& table = problem.table;
  Score result;
  result.pairs = pairs.size();
  for (const auto& [agent, task] : pairs) {
    const std::optional<Number> value = table.value(agent, task);
    if (!value) {
      result.has_forbidden_pair = true;
      result.conflicts.push_back(
          {"forbidden_pair",
           fmt::format("agent {} may not take task {}", table.agent_name(agent), table.task_name(task))});
      continue;
    }
    require_valid_cell(table, problem.sense, {agent, task}, value->to_double());
    result.sum.add(*value);
    if (!result.worst || is_worse(problem, *value, *result.worst)) result.worst = value;
    if (problem.objective == Objective::lexicographic) result.worst_first.push_back(*value);
    if (problem.cost_limit && is_past_limit(problem, *value)) {
      result.conflicts.push_back(
          {"past_cost_limit",
           fmt::format("agent {} on task {} is at {}, past the limit of {}", table.agent_name(agent),
                       table.task_name(task), value->to_string(), problem.cost_limit->to_string())});
    }
  }
  std::ranges::sort(result.worst_first,
                    [&](const Number& a, const Number& b) { return is_worse(problem, a, b); });
  if (problem.balance || problem.unmatched_cost) score_loads(problem, pairs, result);
  if (pairs.empty()) return result;
  list_overuse(problem, pairs, result.conflicts);
  if (has_group_rules(problem)) list_group_excess(problem, pairs, result.conflicts);
  if (!is_one_to_one(problem)) list_repeated_pairs(table, pairs, result.conflicts);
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

Evaluation evaluate_quickly(const Problem& problem, const Plan& plan) {
  validate(problem);
  Score scored = score(problem, plan);
  Evaluation evaluation{std::nullopt, std::move(scored.conflicts)};
  if (!scored.has_forbidden_pair) {
    evaluation.objective =
        problem.objective == Objective::sum ? scored.sum.value() : scored.worst.value_or(0);
    if (std::isinf(evaluation.objective->to_double())) {
      throw InputError("the plan's values add up to more than a double can hold; scale them down");
    }
  }
  if (first_rule(problem) != nullptr) list_unmet_minimums(problem, plan, evaluation.violations);
  // A path that adds a pair lowers no load, so minimums do not stand in its way.
  const bool may_walk = seeks_most_pairs(problem) && evaluation.valid() && !has_group_rules(problem) &&
                        !has_minimums_if_used(problem);
  if (!is_partial(problem)) {
    list_unfilled(problem, plan, evaluation.violations);
  } else if (const auto task = may_walk ? task_that_could_gain(problem, plan) : std::nullopt) {
    evaluation.violations.push_back(
        {"not_largest", fmt::format("a plan with more pairs exists, which gives an agent to task {}",
                                    problem.table.task_name(*task))});
  }
  if (!problem.pins.empty()) list_dropped_pins(problem.table, problem.pins, plan, evaluation.violations);
  return evaluation;
}

Evaluation evaluate(const Problem& problem, const Plan& plan) {
  Evaluation evaluation = evaluate_quickly(problem, plan);
  if (!evaluation.valid() || !seeks_most_pairs(problem) || !has_group_rules(problem) ||
      has_minimums_if_used(problem))
    return evaluation;
  if (const std::size_t most = most_pairs(problem); most > plan.size())
    evaluation.violations.push_back(
        {"not_largest", fmt::format("a plan with {} exists", counted(most, "pair"))});
  return evaluation;
}

}  // namespace allotter::match
