#include "teams/model/problem.hpp"

#include <fmt/format.h>

#include <map>
#include <utility>

#include "core/base/constants.hpp"
#include "match/model/problem.hpp"

namespace allotter::teams {

Grouping grouping_of(const Problem& problem) {
  const Index agents = problem.table.agents();
  if (problem.size != 0 && !problem.groups.empty())
    throw InputError("groups (`agents`) set the team's size, so they cannot be used with `size`");
  if (problem.groups.empty()) {
    if (problem.size < 1)
      throw InputError("give the agents' groups (`agents`), or a team size of 1 or more (`size`)");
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
    if (std::isinf(cell) || std::abs(cell) <= kLargestNumber) return;
    throw InputError(fmt::format("the value of agent {} and task {} is past 1e100; a forbidden pair is inf",
                                 problem.table.agent_name(agent), problem.table.task_name(task)));
  });
}

}  // namespace allotter::teams
