#include "match/evaluate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/pair_storage.hpp"

namespace allotter::match {
namespace {

void require_valid(const Problem& problem, Pair pair, double value) {
  const bool unbounded = value == -kInfinity && problem.sense == Sense::minimize;
  if (!std::isnan(value) && !unbounded) return;
  throw InputError(fmt::format("row {}, column {}: the value of agent {} and task {} is {}", pair.agent + 1,
                               pair.task + 1, problem.table.agent_name(pair.agent),
                               problem.table.task_name(pair.task),
                               unbounded ? "-inf, which has no least sum; a forbidden pair is inf" : "NaN"));
}

void list_unmatched(const PairTable& table, const Plan& plan, std::vector<Violation>& violations) {
  std::vector<bool> busy(table.agents());
  std::vector<bool> taken(table.tasks());
  for (const auto& [agent, task] : plan) busy[agent] = taken[task] = true;
  for (Index agent = 0; table.agents() <= table.tasks() && agent < table.agents(); ++agent) {
    if (busy[agent]) continue;
    violations.push_back({"agent_unmatched", fmt::format("agent {} has no task", table.agent_name(agent))});
  }
  for (Index task = 0; table.tasks() <= table.agents() && task < table.tasks(); ++task) {
    if (taken[task]) continue;
    violations.push_back({"task_unmatched", fmt::format("task {} has no agent", table.task_name(task))});
  }
}

void list_dropped_pins(const Problem& problem, Plan plan, std::vector<Violation>& violations) {
  std::ranges::sort(plan);
  for (const Pair& pin : problem.pins) {
    if (std::ranges::binary_search(plan, pin)) continue;
    violations.push_back(
        {"pin_dropped", fmt::format("agent {} is pinned to task {}, but does not have it",
                                    problem.table.agent_name(pin.agent), problem.table.task_name(pin.task))});
  }
}

}  // namespace

void require_valid_cells(const Problem& problem) {
  std::visit(
      [&](const auto& cells) {
        for (Index agent = 0; agent < cells.rows; ++agent) {
          cells.for_row(agent, [&](Index task, auto cell) {
            const auto value = static_cast<double>(cell);
            if (!(value > -kInfinity)) require_valid(problem, {agent, task}, value);
          });
        }
      },
      problem.table.storage().cells);
}

Score score(const Problem& problem, const Plan& pairs) {
  const PairTable& table = problem.table;
  Score result;
  std::vector<Index> task_of(table.agents(), kNone);
  std::vector<Index> agent_of(table.tasks(), kNone);
  for (const auto& [agent, task] : pairs) {
    if (const std::optional<Number> value = table.value(agent, task)) {
      require_valid(problem, {agent, task}, value->to_double());
      result.sum.add(*value);
      if (!result.worst ||
          (problem.sense == Sense::minimize ? *result.worst < *value : *value < *result.worst)) {
        result.worst = value;
      }
    } else {
      result.has_forbidden_pair = true;
      result.conflicts.push_back(
          {"forbidden_pair",
           fmt::format("agent {} may not take task {}", table.agent_name(agent), table.task_name(task))});
    }
    if (const Index other = std::exchange(task_of[agent], task); other != kNone) {
      result.conflicts.push_back(
          {"agent_repeated", fmt::format("agent {} has both task {} and task {}", table.agent_name(agent),
                                         table.task_name(other), table.task_name(task))});
    }
    if (const Index other = std::exchange(agent_of[task], agent); other != kNone && other != agent) {
      result.conflicts.push_back(
          {"task_repeated", fmt::format("task {} has both agent {} and agent {}", table.task_name(task),
                                        table.agent_name(other), table.agent_name(agent))});
    }
  }
  return result;
}

Evaluation evaluate(const Problem& problem, const Plan& plan) {
  Score scored = score(problem, plan);
  Evaluation evaluation{std::nullopt, std::move(scored.conflicts)};
  if (!scored.has_forbidden_pair) {
    evaluation.objective =
        problem.objective == Objective::sum ? scored.sum.value() : scored.worst.value_or(0);
    if (std::isinf(evaluation.objective->to_double())) {
      throw InputError("the plan's values add up to more than a double can hold; scale them down");
    }
  }
  list_unmatched(problem.table, plan, evaluation.violations);
  if (!problem.pins.empty()) list_dropped_pins(problem, plan, evaluation.violations);
  return evaluation;
}

}  // namespace allotter::match
