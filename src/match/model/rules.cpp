#include "match/model/rules.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <unordered_map>
#include <utility>

#include "core/base/text.hpp"
#include "match/model/problem.hpp"

namespace allotter::match {
namespace {

bool has_any_over(const std::vector<Index>& counts, Index usual) {
  return std::ranges::any_of(counts, [&](Index count) { return count > usual; });
}

void validate_groups(const Problem& problem) {
  const auto require_size = [](const std::vector<std::string>& groups, Index members, const char* kind) {
    if (!groups.empty() && std::cmp_not_equal(groups.size(), members))
      throw InputError(fmt::format("{} groups were given for {} {}", groups.size(), members, kind));
  };
  require_size(problem.agent_groups, problem.table.agents(), "agents");
  require_size(problem.task_groups, problem.table.tasks(), "tasks");
  if (problem.per_group && *problem.per_group < 1) throw InputError("`per_group` must be 1 or more");
  if (problem.per_group && problem.task_groups.empty() && problem.table.tasks() > 0)
    throw InputError("`per_group` needs each task's group, as a column group in `tasks`");
  if (problem.group_limits.empty()) return;
  std::set<std::string_view> known(problem.agent_groups.begin(), problem.agent_groups.end());
  known.insert(problem.task_groups.begin(), problem.task_groups.end());
  for (const auto& [name, limit] : problem.group_limits) {
    if (name.empty() || !known.contains(name))
      throw InputError(fmt::format("no agent or task is in the group {}", quote(name)));
    if (limit < 0) throw InputError(fmt::format("the limit of the group {} must be 0 or more", quote(name)));
  }
}

void validate_unmatched_cost(const Problem& problem) {
  const double cost = problem.unmatched_cost->to_double();
  if (!std::isfinite(cost)) throw InputError("`unmatched_cost` must be finite");
  if (cost < 0 && !is_one_to_one(problem))
    throw InputError("with capacities or needs, `unmatched_cost` must be 0 or more");
  if (problem.objective != Objective::sum)
    throw InputError(
        "`unmatched_cost` is part of a sum, so it cannot be used with `bottleneck` or `lexicographic`");
  if (problem.partial)
    throw InputError(
        "`unmatched_cost` lets anyone stay out, so it cannot be used with `partial`, which matches the most");
  if (problem.balance)
    throw InputError(
        "`unmatched_cost` cannot be used with `balance`, since the evenest loads would leave everyone out");
}

}  // namespace

bool has_group_rules(const Problem& problem) { return !problem.group_limits.empty() || problem.per_group; }
bool has_minimums_if_used(const Problem& problem) { return has_any_over(problem.minimums_if_used, 1); }

const char* first_rule(const Problem& problem) {
  if (has_any_over(problem.agent_minimums, 0) || has_any_over(problem.task_minimums, 0))
    return "a column min";
  if (has_minimums_if_used(problem)) return "a column min_if_used";
  if (has_group_rules(problem)) return problem.per_group ? "`per_group`" : "`groups`";
  if (problem.balance) return "`balance`";
  if (problem.unmatched_cost) return "`unmatched_cost`";
  return problem.objective == Objective::lexicographic ? "`lexicographic`" : nullptr;
}

void validate_rules(const Problem& problem, const Settings& settings) {
  validate_groups(problem);
  if (problem.unmatched_cost) validate_unmatched_cost(problem);
  if (const char* rule = settings.best > 1 ? first_rule(problem) : nullptr)
    throw InputError(fmt::format("`best` cannot be used with {}", rule));
}

Groups::Groups(const std::vector<std::string>& of_members, Index members) : of_member(members, kNone) {
  std::unordered_map<std::string_view, Index> numbers;
  for (Index member = 0; member < std::ssize(of_members); ++member) {
    if (of_members[member].empty()) continue;
    const auto [entry, is_new] = numbers.emplace(of_members[member], static_cast<Index>(names.size()));
    if (is_new) names.push_back(of_members[member]);
    of_member[member] = entry->second;
  }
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

void list_group_excess(const Problem& problem, const Plan& pairs, std::vector<Violation>& conflicts) {
  const Groups of_agents(problem.agent_groups, problem.table.agents());
  const Groups of_tasks(problem.task_groups, problem.table.tasks());
  for (const auto& [groups, member] :
       {std::pair(&of_agents, &Pair::agent), std::pair(&of_tasks, &Pair::task)}) {
    std::vector<Index> counts(groups->names.size());
    for (const Pair& pair : pairs) {
      if (const Index group = groups->of_member[pair.*member]; group != kNone) ++counts[group];
    }
    for (std::size_t group = 0; group < counts.size(); ++group) {
      const auto limit = problem.group_limits.find(groups->names[group]);
      if (limit == problem.group_limits.end() || counts[group] <= limit->second) continue;
      conflicts.push_back(
          {"group_over_limit", fmt::format("group {} has {}, over its limit of {}", limit->first,
                                           counted(counts[group], "pair"), limit->second)});
    }
  }
  if (!problem.per_group) return;
  std::map<std::pair<Index, Index>, Index> taken;
  for (const auto& [agent, task] : pairs) {
    const Index group = of_tasks.of_member[task];
    if (group == kNone || taken[{agent, group}]++ != *problem.per_group) continue;
    conflicts.push_back({"agent_over_per_group",
                         fmt::format("agent {} has more than {} of group {}", problem.table.agent_name(agent),
                                     counted(*problem.per_group, "task"), of_tasks.names[group])});
  }
}

void list_unmet_minimums(const Problem& problem, const Plan& plan, std::vector<Violation>& violations) {
  const PairTable& table = problem.table;
  const Loads loads(table, plan);
  for (Index agent = 0; agent < table.agents(); ++agent) {
    const Index least = entry_of(problem.agent_minimums, agent);
    if (loads.of_agents[agent] >= least) continue;
    violations.push_back(
        {"agent_under_min", fmt::format("agent {} has {}, under its min of {}", table.agent_name(agent),
                                        counted(loads.of_agents[agent], "task"), least)});
  }
  for (Index task = 0; task < table.tasks(); ++task) {
    const Index load = loads.of_tasks[task];
    const auto require = [&](Index least, const char* rule, const char* title) {
      if (load >= least) return;
      violations.push_back({rule, fmt::format("task {} has {}, under its {} of {}", table.task_name(task),
                                              counted(load, "agent"), title, least)});
    };
    require(entry_of(problem.task_minimums, task), "task_under_min", "min");
    if (load > 0) require(entry_of(problem.minimums_if_used, task), "task_under_min_if_used", "min_if_used");
  }
}

}  // namespace allotter::match
