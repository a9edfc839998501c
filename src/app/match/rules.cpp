#include "app/match/rules.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "app/match/values.hpp"
#include "io/roles/table.hpp"
#include "io/table/cell_checks.hpp"
#include "io/table/names.hpp"

namespace allotter::app {
namespace {

const ColumnSpec kMinimum = ColumnSpec{"min", Holds::counts}.titled({"minimum"}).hinted_by("least");
const ColumnSpec kGroup = ColumnSpec{"group"}.titled({"role", "trade"});
const FactKind kAgentMinimums{kMinimum, Side::agents};
const FactKind kTaskMinimums{kMinimum, Side::tasks};
const FactKind kMinimumsIfUsed{ColumnSpec{"min_if_used", Holds::counts}.meaning({"min if used"}),
                               Side::tasks};
const FactKind kAgentGroups{kGroup, Side::agents};
const FactKind kTaskGroups{kGroup, Side::tasks};
const Schema kGroupLimits{
    .columns = {{"group"},
                ColumnSpec{"max", Holds::counts}
                    .titled({"maximum", "capacity"})
                    .meaning({"max", "capacity", "needs"})
                    .hinted_by("greatest")},
    .unread_rules = {{"least", Holds::counts, "a minimum for each group"}, kUnreadPairRules.back()},
    .may_be_empty = true};

void read_group_limits(Source& source, match::Problem& problem) {
  Names known;
  for (const auto* groups : {&problem.agent_groups, &problem.task_groups}) {
    for (const std::string& group : *groups) {
      if (!group.empty()) known.add(group);
    }
  }
  if (known.size() == 0)
    source.fail("",
                "no agent or task has a group; add a column group to `agents` or `tasks`, or name yours with "
                "`columns=group=TITLE`");
  Table table(source, "groups", kGroupLimits);
  if (!table.offers(kMinimum)) table.match_by_place(kGroupLimits.columns);
  const std::size_t name = table.require("group");
  const std::size_t most = table.require("max");
  table.names_rows(name);
  const Rows& rows = table.rows();
  while (table.next()) {
    const std::string_view text = rows.name(name, "group");
    const auto group = known.match(text, source);
    if (!group)
      rows.fail(name, fmt::format("no agent or task is in the group {}{}", quote(text),
                                  did_you_mean(text, known.all())));
    if (rows.text(most).empty()) continue;
    const auto limit = static_cast<Index>(integer_cell(rows, most, "a group's max", 0, 1'000'000'000));
    if (!problem.group_limits.emplace(known.all()[*group], limit).second)
      rows.fail(name, fmt::format("the group {} is listed twice", quote(text)));
  }
}

/// A member with two groups would otherwise be in a third, which has no limit.
void require_one_group_each(const match::Problem& problem, const Source& source) {
  for (const auto* groups : {&problem.agent_groups, &problem.task_groups}) {
    const std::set<std::string_view> known(groups->begin(), groups->end());
    const auto is_group = [&](std::string_view name) {
      return known.contains(name) || problem.group_limits.contains(std::string(name));
    };
    for (const std::string_view group : known) {
      const std::vector<std::string_view> parts = items_of(group, ";,/&+\n");
      const bool is_list = group.find(';') != std::string_view::npos || std::ranges::any_of(parts, is_group);
      if (parts.size() > 1 && is_list && !problem.group_limits.contains(std::string(group)) &&
          !source.understanding().keep.has(group))
        source.fail("", fmt::format("the group {} looks like several, but each agent and task can be in only "
                                    "one; if it is one, give `keep={}`",
                                    quote(group), printable(group)));
    }
  }
}

/// In a transport problem, a pair may carry several units. Here it is used once, which is the same only if
/// one side's counts are all 1.
void require_no_transport(const match::Problem& problem, const Source& source) {
  const auto has_several = [](const std::vector<Index>& counts) {
    return std::ranges::any_of(counts, [](Index count) { return count > 1; });
  };
  if (!has_several(problem.capacities) || !has_several(problem.needs)) return;
  for (const auto& [role, title] : source.understanding().found_titles) {
    if ((role == kCapacities.role || role == kNeeds.role) && means(title, "supply") &&
        !has_given_role(source, title, role))
      source.fail("", fmt::format("{0} sounds like goods to send, of which one pair may carry several, but "
                                  "here each pair is used at most once. "
                                  "If that is meant, give `columns={1}={2}`",
                                  quote(title), role, printable(title)));
  }
}

}  // namespace

OptionTable rule_options() {
  using namespace option;
  return {
      toggle("bottleneck", "Make the worst pair as good as possible, then the sum"),
      toggle("lexicographic", "Make the worst pair as good as possible, then the second worst, and so on"),
      toggle("balance", "First make the loads as even as possible, on the side that is not filled"),
      toggle("partial", "If not all can be matched, the best plan among those that match the most"),
      text("cost_limit", "C", "Use no pair that is worse than this. It implies `partial`"),
      text("unmatched_cost", "C", "Anyone may stay out, at this cost for each such agent and task"),
      text("unranked", "VALUE", "With choices: the value of a task that was not chosen (default: forbidden)"),
      table("agents", "A table with agent and any of capacity (default: 1), min and group"),
      table("tasks", "A table with task and any of needs (default: 1), min, min_if_used and group"),
      table("groups", "A table group,max: the most pairs that a group may have in all"),
      whole("per_group", "N", "An agent takes at most this many tasks of one group").within(1, 1e9)};
}

std::vector<FactKind> match_facts(const Request& request) {
  std::vector kinds{kCapacities, kNeeds, kMinimumsIfUsed, kAgentMinimums, kTaskMinimums};
  if (request.has("groups") || request.has("per_group")) kinds.push_back(kTaskGroups);
  if (request.has("groups")) kinds.push_back(kAgentGroups);
  return kinds;
}

match::Problem problem_of(const PairSheet& sheet, const Request& request, const Inputs& inputs,
                          const Source& source) {
  const Index agents = sheet.table.agents();
  const Index tasks = sheet.table.tasks();
  const Facts& facts = sheet.facts;
  match::Problem problem{.table = values_of(sheet, request, source),
                         .sense = request.has("maximize") ? Sense::maximize : Sense::minimize,
                         .objective = request.has("lexicographic") ? match::Objective::lexicographic
                                      : request.has("bottleneck") || request.text("method") == "dsa"
                                          ? match::Objective::bottleneck
                                          : match::Objective::sum,
                         .capacities = facts.counts(kCapacities, 1, agents),
                         .needs = facts.counts(kNeeds, 1, tasks),
                         .partial = request.has("partial"),
                         .cost_limit = number_option(request, "cost_limit"),
                         .agent_minimums = facts.counts(kAgentMinimums, 0, agents),
                         .task_minimums = facts.counts(kTaskMinimums, 0, tasks),
                         .minimums_if_used = facts.counts(kMinimumsIfUsed, 0, tasks),
                         .agent_groups = facts.names(kAgentGroups),
                         .task_groups = facts.names(kTaskGroups),
                         .balance = request.has("balance"),
                         .unmatched_cost = number_option(request, "unmatched_cost")};
  if (request.has("per_group")) problem.per_group = request.count("per_group");
  if (problem.per_group && !facts.has(kTaskGroups))
    throw InputError(
        "`per_group` needs each task's group; add a column group to `tasks`, or name yours with "
        "`columns=group=TITLE`");
  if (const auto limits = inputs.open("groups")) read_group_limits(*limits, problem);
  require_one_group_each(problem, source);
  require_no_transport(problem, source);
  return problem;
}

}  // namespace allotter::app
