#include "teams/evaluate.hpp"

#include <fmt/format.h>

#include <map>
#include <utility>

#include "core/exact_sum.hpp"
#include "core/text.hpp"
#include "match/evaluate.hpp"
#include "match/problem.hpp"

namespace allotter::teams {

Grouping grouping_of(const Problem& problem) {
  const Index agents = problem.table.agents();
  if (problem.size != 0 && !problem.groups.empty())
    throw InputError("groups (--agents) set the team's size, so they cannot be used with --size");
  if (problem.groups.empty()) {
    if (problem.size < 1)
      throw InputError("give the agents' groups (--agents), or a team size of 1 or more (--size)");
    return {{""}, std::vector<Index>(agents), problem.size};
  }
  if (std::cmp_not_equal(problem.groups.size(), agents))
    throw InputError(fmt::format("{} groups were given for {} agents", problem.groups.size(), agents));
  Grouping grouping;
  std::map<std::string_view, Index> numbers;
  for (const std::string& name : problem.groups) {
    const auto [known, is_new] = numbers.emplace(name, static_cast<Index>(numbers.size()));
    if (is_new) grouping.names.push_back(name);
    grouping.of_agent.push_back(known->second);
  }
  return grouping;
}

void require_valid_values(const Problem& problem) {
  match::require_valid_cells(problem.table, problem.sense);
  for_cells(problem.table, [&](Index agent, Index task, double cell) {
    if (std::isinf(cell) || std::abs(cell) <= 1e100) return;
    throw InputError(fmt::format("the value of agent {} and task {} is past 1e100; a forbidden pair is inf",
                                 problem.table.agent_name(agent), problem.table.task_name(task)));
  });
}

std::vector<Number> totals_of(const Problem& problem, const Plan& plan) {
  std::vector<ExactSum> sums(problem.table.tasks());
  for (const auto& [agent, task] : plan) {
    const Number value = problem.table.value(agent, task).value_or(0);
    match::require_valid_cell(problem.table, problem.sense, {agent, task}, value.to_double());
    sums[task].add(value);
  }
  std::vector<Number> totals;
  totals.reserve(sums.size());
  for (const ExactSum& sum : sums) totals.push_back(sum.value());
  return totals;
}

std::vector<Violation> violations_of(const Problem& problem, const Plan& plan, bool is_whole) {
  const PairTable& table = problem.table;
  const Grouping grouping = grouping_of(problem);
  const std::size_t groups = grouping.names.size();
  std::vector<Violation> violations;
  std::vector<Index> task_of(table.agents(), kNone);
  std::vector<Index> members(groups * table.tasks());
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
    if (members[k] == grouping.share || (members[k] < grouping.share && !is_whole)) continue;
    violations.push_back(
        {members[k] < grouping.share ? "team_short" : "team_over",
         fmt::format("task {} has {}{}, not {}", table.task_name(static_cast<Index>(k / groups)),
                     counted(members[k], "agent"),
                     problem.groups.empty() ? "" : " of group " + grouping.names[k % groups],
                     grouping.share)});
  }
  if (is_whole) match::list_dropped_pins(table, problem.pins, plan, violations);
  return violations;
}

Evaluation evaluate(const Problem& problem, const Plan& plan) {
  Evaluation evaluation{std::nullopt, violations_of(problem, plan, true)};
  if (std::ranges::count(evaluation.violations, "forbidden_pair", &Violation::rule) > 0) return evaluation;
  const std::vector<Number> totals = totals_of(problem, plan);
  const auto worst = problem.sense == Sense::minimize ? std::max_element(totals.begin(), totals.end())
                                                      : std::min_element(totals.begin(), totals.end());
  evaluation.objective = totals.empty() ? Number(0) : *worst;
  return evaluation;
}

}  // namespace allotter::teams
