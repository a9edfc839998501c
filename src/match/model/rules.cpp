#include "match/model/rules.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>
#include <utility>

#include "core/base/text.hpp"
#include "match/model/alternating_paths.hpp"

namespace allotter::match {
namespace {

bool has_any_over(const std::vector<Index>& counts, Index usual) {
  return std::ranges::any_of(counts, [&](Index count) { return count > usual; });
}

void require_size(std::size_t given, Index members, const char* what, const char* side) {
  if (given > 0 && std::cmp_not_equal(given, members))
    throw InputError(fmt::format("{} {} were given for {} {}", given, what, members, side));
}

void require_counts(const std::vector<Index>& counts, Index members, const char* what, const char* side) {
  require_size(counts.size(), members, what, side);
  if (std::ranges::any_of(counts, [](Index count) { return count < 0; }))
    throw InputError(fmt::format("{} must be 0 or more", what));
}

void check_allowed_pairs(const Problem& problem, const Plan& plan, Violations& found) {
  const PairTable& table = problem.table;
  for (const auto& [agent, task] : plan) {
    if (const std::optional<Number> value = table.value(agent, task)) {
      require_valid_cell(table, problem.sense, {agent, task}, value->to_double());
    } else {
      found.push_back({"forbidden_pair", fmt::format("agent {} may not take task {}", table.agent_name(agent),
                                                     table.task_name(task))});
    }
  }
}

void validate_cost_limit(const Problem& problem) {
  if (std::isnan(problem.cost_limit.value_or(0).to_double())) throw InputError("the cost limit is NaN");
}

void check_cost_limit(const Problem& problem, const Plan& plan, Violations& found) {
  const PairTable& table = problem.table;
  for (const auto& [agent, task] : plan) {
    const std::optional<Number> value = table.value(agent, task);
    if (!value || !is_past_limit(problem, *value)) continue;
    found.push_back({"past_cost_limit", fmt::format("agent {} on task {} is at {}, past the limit of {}",
                                                    table.agent_name(agent), table.task_name(task),
                                                    value->to_string(), problem.cost_limit->to_string())});
  }
}

void check_places(const Problem& problem, const Plan& plan, Violations& found) {
  const PairTable& table = problem.table;
  std::vector<Index> task_of(table.agents(), kNone);
  std::vector<Index> agent_of(table.tasks(), kNone);
  Vacancies open = vacancies_of(problem, {});
  for (const auto& [agent, task] : plan) {
    const Index other_task = std::exchange(task_of[agent], task);
    const Index other_agent = std::exchange(agent_of[task], agent);
    if (const Index left = --open.of_agents[agent], most = capacity_of(problem, agent);
        left < 0 && most == 1) {
      found.push_back(
          {"agent_repeated", fmt::format("agent {} has both task {} and task {}", table.agent_name(agent),
                                         table.task_name(other_task), table.task_name(task))});
    } else if (left == -1) {
      found.push_back({"agent_over_capacity", fmt::format("agent {} has more than {}",
                                                          table.agent_name(agent), counted(most, "task"))});
    }
    if (const Index left = --open.of_tasks[task], most = need_of(problem, task); left < 0 && most == 1) {
      if (other_agent == agent) continue;
      found.push_back(
          {"task_repeated", fmt::format("task {} has both agent {} and agent {}", table.task_name(task),
                                        table.agent_name(other_agent), table.agent_name(agent))});
    } else if (left == -1) {
      found.push_back({"task_over_need", fmt::format("task {} has more than {}", table.task_name(task),
                                                     counted(most, "agent"))});
    }
  }
}

void validate_capacities(const Problem& problem) {
  require_counts(problem.capacities, problem.table.agents(), "capacities", "agents");
  require_counts(problem.needs, problem.table.tasks(), "needs", "tasks");
}

/// With capacities, a plan could fit the places and still use a pair twice.
void check_capacities(const Problem& problem, const Plan& plan, Violations& found) {
  Plan pairs = plan;
  std::ranges::sort(pairs);
  for (std::size_t k = 1; k < pairs.size(); ++k) {
    if (pairs[k] != pairs[k - 1]) continue;
    found.push_back(
        {"pair_repeated", fmt::format("agent {} has task {} twice", problem.table.agent_name(pairs[k].agent),
                                      problem.table.task_name(pairs[k].task))});
  }
}

void validate_group_limits(const Problem& problem) {
  require_size(problem.agent_groups.size(), problem.table.agents(), "groups", "agents");
  require_size(problem.task_groups.size(), problem.table.tasks(), "groups", "tasks");
  if (problem.group_limits.empty()) return;
  std::set<std::string_view> known(problem.agent_groups.begin(), problem.agent_groups.end());
  known.insert(problem.task_groups.begin(), problem.task_groups.end());
  for (const auto& [name, limit] : problem.group_limits) {
    if (name.empty() || !known.contains(name))
      throw InputError(fmt::format("no agent or task is in the group {}", quote(name)));
    if (limit < 0) throw InputError(fmt::format("the limit of the group {} must be 0 or more", quote(name)));
  }
}

void check_group_limits(const Problem& problem, const Plan& plan, Violations& found) {
  for (const bool of_agents : {true, false}) {
    const Groups groups(problem, of_agents);
    const std::vector<Index> totals = groups.totals(Loads(problem.table, plan));
    for (std::size_t group = 0; group < totals.size(); ++group) {
      if (totals[group] <= groups.limits[group]) continue;
      found.push_back(
          {"group_over_limit", fmt::format("group {} has {}, over its limit of {}", groups.names[group],
                                           counted(totals[group], "pair"), groups.limits[group])});
    }
  }
}

void validate_per_group(const Problem& problem) {
  if (problem.per_group && *problem.per_group < 1) throw InputError("`per_group` must be 1 or more");
  if (problem.per_group && problem.task_groups.empty() && problem.table.tasks() > 0)
    throw InputError("`per_group` needs each task's group, as a column group in `tasks`");
}

void check_per_group(const Problem& problem, const Plan& plan, Violations& found) {
  const Groups groups(problem, false);
  for (const auto& [key, load] : loads_per_group(groups, plan)) {
    if (load <= *problem.per_group) continue;
    found.push_back({"agent_over_per_group",
                     fmt::format("agent {} has more than {} of group {}", problem.table.agent_name(key.first),
                                 counted(*problem.per_group, "task"), groups.names[key.second])});
  }
}

void validate_minimums(const Problem& problem) {
  require_counts(problem.agent_minimums, problem.table.agents(), "minimums", "agents");
  require_counts(problem.task_minimums, problem.table.tasks(), "minimums", "tasks");
  require_counts(problem.minimums_if_used, problem.table.tasks(), "minimums if used", "tasks");
}

void check_minimums(const Problem& problem, const Plan& plan, Violations& found) {
  const Loads loads(problem.table, plan);
  for (Index agent = 0; agent < std::ssize(problem.agent_minimums); ++agent) {
    if (loads.of_agents[agent] >= problem.agent_minimums[agent]) continue;
    found.push_back({"agent_under_min",
                     fmt::format("agent {} has {}, under its min of {}", problem.table.agent_name(agent),
                                 counted(loads.of_agents[agent], "task"), problem.agent_minimums[agent])});
  }
  for (Index task = 0; task < std::ssize(problem.task_minimums); ++task) {
    if (loads.of_tasks[task] >= problem.task_minimums[task]) continue;
    found.push_back(
        {"task_under_min", fmt::format("task {} has {}, under its min of {}", problem.table.task_name(task),
                                       counted(loads.of_tasks[task], "agent"), problem.task_minimums[task])});
  }
}

void check_minimums_if_used(const Problem& problem, const Plan& plan, Violations& found) {
  const std::vector<Index> loads = Loads(problem.table, plan).of_tasks;
  for (Index task = 0; task < problem.table.tasks(); ++task) {
    if (loads[task] == 0 || loads[task] >= problem.minimums_if_used[task]) continue;
    found.push_back({"task_under_min_if_used",
                     fmt::format("task {} has {}, under its min_if_used of {}", problem.table.task_name(task),
                                 counted(loads[task], "agent"), problem.minimums_if_used[task])});
  }
}

void check_filled_side(const Problem& problem, const Plan& plan, Violations& found) {
  const PairTable& table = problem.table;
  const Vacancies open = vacancies_of(problem, plan);
  const Places places = places_of(problem);
  const auto share = [](Index lacking, Index places, const char* noun) {
    return lacking == places ? fmt::format("no {}", noun)
                             : fmt::format("{} of its {}", places - lacking, counted(places, noun));
  };
  for (Index agent = 0; places.of_agents <= places.of_tasks && agent < table.agents(); ++agent) {
    if (open.of_agents[agent] <= 0) continue;
    found.push_back(
        {"agent_unmatched", fmt::format("agent {} has {}", table.agent_name(agent),
                                        share(open.of_agents[agent], capacity_of(problem, agent), "task"))});
  }
  for (Index task = 0; places.of_tasks <= places.of_agents && task < table.tasks(); ++task) {
    if (open.of_tasks[task] <= 0) continue;
    found.push_back(
        {"task_unmatched", fmt::format("task {} has {}", table.task_name(task),
                                       share(open.of_tasks[task], need_of(problem, task), "agent"))});
  }
}

/// Under a rule that the search for a path does not know, the question may be NP-hard, and is left open.
void check_most_pairs(const Problem& problem, const Plan& plan, Violations& found) {
  if (!found.empty() || !kFlowRules.includes(rules_of(problem))) return;
  if (const auto task = task_that_could_gain(problem, plan)) {
    found.push_back(
        {"not_largest", fmt::format("a plan with more pairs exists, which gives an agent to task {}",
                                    problem.table.task_name(*task))});
  }
}

void check_pins(const Problem& problem, const Plan& plan, Violations& found) {
  list_dropped_pins(problem.table, problem.pins, plan, found);
}

void validate_unmatched_cost(const Problem& problem) {
  if (!problem.unmatched_cost) return;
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

struct RuleEntry {
  /// A plan breaks a limit by having pairs, and a demand by lacking them. An aim is ranked by `score`.
  enum Kind : std::uint8_t { limit, demand, aim };

  Rule rule;
  /// As the user knows it, for a refusal.
  const char* name;
  Kind kind;
  bool (*is_used)(const Problem&);
  /// Adds the plan's violations. It is called only if the rule is used, and never for an aim.
  void (*check)(const Problem&, const Plan&, Violations&) = nullptr;
  /// Throws InputError on bad data. It is called whether or not the rule is used.
  void (*validate)(const Problem&) = nullptr;
};

constexpr auto kRules = std::to_array<RuleEntry>({
    {Rule::allowed_pairs, "forbidden pairs", RuleEntry::limit, [](const Problem&) { return true; },
     check_allowed_pairs},
    {Rule::cost_limit, "`cost_limit`", RuleEntry::limit,
     [](const Problem& p) { return p.cost_limit.has_value(); }, check_cost_limit, validate_cost_limit},
    {Rule::places, "limits on loads", RuleEntry::limit, [](const Problem&) { return true; }, check_places},
    {Rule::capacities, "capacities or needs (`agents`, `tasks`)", RuleEntry::limit,
     [](const Problem& p) { return !is_one_to_one(p); }, check_capacities, validate_capacities},
    {Rule::group_limits, "`groups`", RuleEntry::limit,
     [](const Problem& p) { return !p.group_limits.empty(); }, check_group_limits, validate_group_limits},
    {Rule::per_group, "`per_group`", RuleEntry::limit,
     [](const Problem& p) { return p.per_group.has_value(); }, check_per_group, validate_per_group},
    {Rule::minimums, "a column min", RuleEntry::demand,
     [](const Problem& p) { return has_any_over(p.agent_minimums, 0) || has_any_over(p.task_minimums, 0); },
     check_minimums, validate_minimums},
    {Rule::minimums_if_used, "a column min_if_used", RuleEntry::demand,
     [](const Problem& p) { return has_any_over(p.minimums_if_used, 1); }, check_minimums_if_used},
    {Rule::filled_side, "a side that must be filled", RuleEntry::demand,
     [](const Problem& p) { return !is_partial(p); }, check_filled_side},
    {Rule::most_pairs, "`partial`", RuleEntry::demand, seeks_most_pairs, check_most_pairs},
    {Rule::pins, "`pin`", RuleEntry::demand, [](const Problem& p) { return !p.pins.empty(); }, check_pins},
    {Rule::balance, "`balance`", RuleEntry::aim, [](const Problem& p) { return p.balance; }},
    {Rule::unmatched_cost, "`unmatched_cost`", RuleEntry::aim,
     [](const Problem& p) { return p.unmatched_cost.has_value(); }, nullptr, validate_unmatched_cost},
    {Rule::bottleneck, "`bottleneck`", RuleEntry::aim,
     [](const Problem& p) { return p.objective == Objective::bottleneck; }},
    {Rule::lexicographic, "`lexicographic`", RuleEntry::aim,
     [](const Problem& p) { return p.objective == Objective::lexicographic; }},
});

}  // namespace

RuleSet rules_of(const Problem& problem) {
  RuleSet used;
  for (const RuleEntry& entry : kRules) {
    if (entry.is_used(problem)) used = used.with({entry.rule});
  }
  return used;
}

const char* refused_rule(const Problem& problem, RuleSet accepted) {
  for (const RuleEntry& entry : kRules) {
    if (!accepted.includes({entry.rule}) && entry.is_used(problem)) return entry.name;
  }
  return nullptr;
}

void validate(const Problem& problem) {
  for (const RuleEntry& entry : kRules) {
    if (entry.validate != nullptr) entry.validate(problem);
  }
}

Violations violations_of(const Problem& problem, const Plan& plan, bool is_part) {
  Violations found;
  for (const RuleEntry& entry : kRules) {
    const bool applies =
        entry.kind == RuleEntry::limit ? !plan.empty() : entry.kind == RuleEntry::demand && !is_part;
    if (applies && entry.is_used(problem)) entry.check(problem, plan, found);
  }
  return found;
}

void list_dropped_pins(const PairTable& table, const Plan& pins, Plan plan, Violations& found) {
  std::ranges::sort(plan);
  for (const Pair& pin : pins) {
    if (std::ranges::binary_search(plan, pin)) continue;
    found.push_back({"pin_dropped", fmt::format("agent {} is pinned to task {}, but does not have it",
                                                table.agent_name(pin.agent), table.task_name(pin.task))});
  }
}

}  // namespace allotter::match
