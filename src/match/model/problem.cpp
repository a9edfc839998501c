#include "match/model/problem.hpp"

#include <fmt/format.h>

#include <cmath>
#include <unordered_map>

namespace allotter::match {

bool is_one_to_one(const Problem& problem) {
  const auto is_one = [](Index count) { return count == 1; };
  return std::ranges::all_of(problem.capacities, is_one) && std::ranges::all_of(problem.needs, is_one);
}

Places places_of(const Problem& problem) {
  Places places;
  for (Index agent = 0; agent < problem.table.agents(); ++agent)
    places.of_agents += capacity_of(problem, agent);
  for (Index task = 0; task < problem.table.tasks(); ++task) places.of_tasks += need_of(problem, task);
  return places;
}

Loads::Loads(const PairTable& table, const Plan& plan) : of_agents(table.agents()), of_tasks(table.tasks()) {
  for (const auto& [agent, task] : plan) {
    ++of_agents[agent];
    ++of_tasks[task];
  }
}

bool balances_agents(const Problem& problem) {
  const Places places = places_of(problem);
  return places.of_agents >= places.of_tasks;
}

std::int64_t sum_of_squares(const Problem& problem, const Loads& loads) {
  std::int64_t sum = 0;
  for (const std::int64_t load : balances_agents(problem) ? loads.of_agents : loads.of_tasks)
    sum += load * load;
  return sum;
}

Vacancies vacancies_of(const Problem& problem, const Plan& plan) {
  Loads open(problem.table, plan);
  for (Index agent = 0; Index & count : open.of_agents) count = capacity_of(problem, agent++) - count;
  for (Index task = 0; Index & count : open.of_tasks) count = need_of(problem, task++) - count;
  return open;
}

Groups::Groups(const Problem& problem, bool agents)
    : of_agents(agents), of_member(agents ? problem.table.agents() : problem.table.tasks(), kNone) {
  const std::vector<std::string>& given = agents ? problem.agent_groups : problem.task_groups;
  std::unordered_map<std::string_view, Index> numbers;
  for (Index member = 0; member < std::ssize(given); ++member) {
    if (given[member].empty()) continue;
    const auto [entry, is_new] = numbers.emplace(given[member], static_cast<Index>(names.size()));
    of_member[member] = entry->second;
    if (!is_new) continue;
    names.push_back(given[member]);
    const auto limit = problem.group_limits.find(given[member]);
    limits.push_back(limit == problem.group_limits.end() ? kUnlimited : limit->second);
  }
}

std::vector<Index> Groups::totals(const Loads& loads) const {
  std::vector<Index> sums(names.size());
  for (std::size_t member = 0; member < of_member.size(); ++member) {
    if (of_member[member] != kNone)
      sums[of_member[member]] += (of_agents ? loads.of_agents : loads.of_tasks)[member];
  }
  return sums;
}

std::map<std::pair<Index, Index>, Index> loads_per_group(const Groups& of_tasks, const Plan& plan) {
  std::map<std::pair<Index, Index>, Index> loads;
  for (const auto& [agent, task] : plan) {
    if (of_tasks.of_member[task] != kNone) ++loads[{agent, of_tasks.of_member[task]}];
  }
  return loads;
}

void require_valid_cell(const PairTable& table, Sense sense, Pair pair, double value) {
  const bool unbounded = value == -kInfinity && sense == Sense::minimize;
  if (!std::isnan(value) && !unbounded) return;
  throw InputError(fmt::format("row {}, column {}: the value of agent {} and task {} is {}", pair.agent + 1,
                               pair.task + 1, table.agent_name(pair.agent), table.task_name(pair.task),
                               unbounded ? "-inf, which has no least sum; a forbidden pair is inf" : "NaN"));
}

void require_valid_cells(const PairTable& table, Sense sense) {
  if (std::holds_alternative<Distances>(table.storage().cells)) return;
  for_cells(table, [&](Index agent, Index task, auto cell) {
    const auto value = static_cast<double>(cell);
    if (!(value > -kInfinity)) require_valid_cell(table, sense, {agent, task}, value);
  });
}

}  // namespace allotter::match
