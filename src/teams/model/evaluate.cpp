#include "teams/model/evaluate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/base/platform.hpp"
#include "core/base/text.hpp"
#include "core/numbers/exact_sum.hpp"
#include "match/model/evaluate.hpp"
#include "match/model/problem.hpp"

namespace allotter::teams {

std::vector<Number> totals_of(const Problem& problem, const Plan& plan) {
  std::vector<ExactSum> sums(problem.table.tasks());
  for (const auto& [agent, task] : plan) {
    const Number value = problem.table.value(agent, task).value_or(0);
    match::require_valid_cell(problem.table, problem.sense, {agent, task}, value.to_double());
    sums[task].add(value);
  }
  return mapped(sums, &ExactSum::value);
}

std::vector<Violation> violations_of(const Problem& problem, const Plan& plan, bool must_be_complete) {
  const PairTable& table = problem.table;
  const Grouping grouping = grouping_of(problem);
  const std::size_t groups = grouping.names.size();
  std::vector<Violation> violations;
  std::vector<Index> task_of(table.agents(), kNone);
  std::vector<Index> members(table_size(groups, table.tasks()));
  for (const auto& [agent, task] : plan) {
    if (!table.value(agent, task)) {
      violations.push_back({"forbidden_pair", fmt::format("agent {} may not take task {}",
                                                          table.agent_name(agent), table.task_name(task))});
    }
    if (const Index other = std::exchange(task_of[agent], task); other != kNone) {
      violations.push_back(
          {"agent_repeated", fmt::format("agent {} has both task {} and task {}", table.agent_name(agent),
                                         table.task_name(other), table.task_name(task))});
    }
    ++members[task * groups + grouping.of_agent[agent]];
  }
  for (std::size_t k = 0; k < members.size(); ++k) {
    if (members[k] == grouping.share || (members[k] < grouping.share && !must_be_complete)) continue;
    violations.push_back(
        {members[k] < grouping.share ? "team_short" : "team_over",
         fmt::format("task {} has {}{}, not {}", table.task_name(static_cast<Index>(k / groups)),
                     counted(members[k], "agent"),
                     problem.groups.empty() ? "" : " of group " + grouping.names[k % groups],
                     grouping.share)});
  }
  if (must_be_complete) match::list_dropped_pins(table, problem.pins, plan, violations);
  return violations;
}

Evaluation evaluate(const Problem& problem, const Plan& plan) {
  Evaluation evaluation{std::nullopt, violations_of(problem, plan, true)};
  if (std::ranges::count(evaluation.violations, "forbidden_pair", &Violation::rule) > 0) return evaluation;
  const std::vector<Number> totals = totals_of(problem, plan);
  const auto worst = problem.sense == Sense::minimize ? std::ranges::max_element(totals, std::less())
                                                      : std::ranges::min_element(totals, std::less());
  evaluation.objective = totals.empty() ? Number(0) : *worst;
  return evaluation;
}

}  // namespace allotter::teams
