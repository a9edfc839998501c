#include "app/match/rules.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/pairs/pair_storage.hpp"
#include "io/table/cell_checks.hpp"
#include "io/table/names.hpp"
#include "io/table/table.hpp"

namespace allotter::app {
namespace {

constexpr FactKind kAgentMinimums{Side::agents, "min", "min"};
constexpr FactKind kTaskMinimums{Side::tasks, "min", "min"};
constexpr FactKind kMinimumsIfUsed{Side::tasks, "min_if_used", "min if used"};
constexpr FactKind kAgentGroups{Side::agents, "group", "group", "", FactKind::Type::name};
constexpr FactKind kTaskGroups{Side::tasks, "group", "group", "", FactKind::Type::name};

std::optional<Number> number_option(const Request& request, std::string_view name) {
  const auto text = request.text(name);
  if (!text) return std::nullopt;
  const Cell cell = parse_cell(*text);
  if (!cell.is_number()) throw InputError(fmt::format("`{}` needs a number, not {}", name, quote(*text)));
  return cell.kind == Cell::Kind::integer ? Number(cell.integer) : Number(cell.real);
}

template <class Value>
PairTable with_unranked(const PairTable& ranks, Value unranked) {
  std::vector<Value> values(static_cast<std::size_t>(ranks.agents()) * ranks.tasks(), unranked);
  for_cells(ranks, [&](Index agent, Index task, auto rank) {
    if (!std::isinf(static_cast<double>(rank)))
      values[static_cast<std::size_t>(agent) * ranks.tasks() + task] = static_cast<Value>(rank);
  });
  const Names agents(ranks.agents(), [&](Index agent) { return ranks.agent_name(agent); });
  const Names tasks(ranks.tasks(), [&](Index task) { return ranks.task_name(task); });
  return PairTable::matrix(ranks.agents(), ranks.tasks(), std::move(values))
      .with_names(agents.all(), tasks.all());
}

PairTable values_of(const PairSheet& sheet, const Request& request, const Source& source) {
  if (sheet.is_ranked && request.has("maximize"))
    source.fail("", "the values are ranks, in which 1 is best, so `maximize` would seek the last choices");
  const auto unranked = number_option(request, "unranked");
  if (!unranked) return sheet.table;
  if (!sheet.is_ranked && !sheet.is_grid_of_ranks)
    source.fail("", "`unranked` is for choices or ranks; if this table holds those, give `format=choices`");
  constexpr double kMostPairs = 1e8;
  if (1.0 * sheet.table.agents() * sheet.table.tasks() > kMostPairs)
    source.fail("", "`unranked` allows every pair, and takes at most 100 million");
  bool is_whole = unranked->is_integer();
  for_cells(sheet.table, [&](Index, Index, auto rank) { is_whole = is_whole && std::floor(rank) == rank; });
  return is_whole ? with_unranked(sheet.table, static_cast<std::int64_t>(unranked->integer()))
                  : with_unranked(sheet.table, unranked->to_double());
}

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
  Table table(source, "groups", {"group", "max"});
  auto name = table.find({"group"});
  auto most = table.find({"max", "maximum", "capacity"}, {"max", "capacity", "needs"});
  // Two columns leave no doubt, whatever their titles, unless one says that it is no limit.
  if (filled_cells(table.rows().row()) == 2 && table.has_worded_header() && !table.find({"min", "minimum"})) {
    if (!name) name = table.take_as(table.other_columns()[0], "group");
    if (!most) most = table.take_as(table.other_columns()[0], "max");
  }
  if (!name) name = table.require({"group"});
  if (!most) most = table.require({"max"});
  table.names_rows(*name);
  const Rows& rows = table.rows();
  while (table.next()) {
    const std::string_view text = rows.name(*name, "group");
    const auto group = known.match(text, source);
    if (!group)
      rows.fail(*name, fmt::format("no agent or task is in the group {}{}", quote(text),
                                   did_you_mean(text, known.all())));
    if (rows.text(*most).empty()) continue;
    const auto limit = static_cast<Index>(integer_cell(rows, *most, "a group's max", 0, 1'000'000'000));
    if (!problem.group_limits.emplace(known.all()[*group], limit).second)
      rows.fail(*name, fmt::format("the group {} is listed twice", quote(text)));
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
  return problem;
}

std::optional<PairTable> ranks_of(const PairSheet& sheet, const Request& request) {
  if (request.has("maximize") || (!sheet.is_ranked && !sheet.is_grid_of_ranks)) return std::nullopt;
  bool are_ranks = true;
  for_cells(sheet.table, [&](Index, Index, auto cell) {
    constexpr double kLastRank = 1000;
    const auto rank = static_cast<double>(cell);
    are_ranks =
        are_ranks && (std::isinf(rank) || (rank >= 1 && rank <= kLastRank && rank == std::floor(rank)));
  });
  return are_ranks ? std::optional(sheet.table) : std::nullopt;
}

}  // namespace allotter::app
