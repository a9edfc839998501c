#include <fmt/format.h>

#include "app/cover/reader.hpp"
#include "app/pairs/value_store.hpp"
#include "io/table/names.hpp"

namespace allotter::app {
namespace {

/// The names in a list's agent and task columns.
struct PairColumns {
  explicit PairColumns(Table& table)
      : agent_column(table.require(kAgentTitles)), task_column(table.require(kTaskTitles)) {
    table.watch_for_totals(agent_column);
    table.watch_for_totals(task_column);
  }

  Pair read(const Rows& rows) {
    return {agents.add(rows.name(agent_column, "agent")), tasks.add(rows.name(task_column, "task"))};
  }

  [[nodiscard]] std::string in_words(Pair pair) const {
    return fmt::format("agent {} and task {}", quote(agents.all()[pair.agent]),
                       quote(tasks.all()[pair.task]));
  }

  std::size_t agent_column;
  std::size_t task_column;
  Names agents;
  Names tasks;
};

struct ScenarioRow {
  Pair pair;
  Index scenario;
  double chance;
  std::size_t line;
};

/// The rows must be in order of pair and scenario. Each allowed pair must be in every scenario, once.
void require_complete(const std::vector<ScenarioRow>& all, const PairColumns& pairs, const Names& scenarios,
                      const Source& source) {
  for (auto first = all.begin(); first != all.end();) {
    const auto end =
        std::find_if(first, all.end(), [&](const ScenarioRow& row) { return row.pair != first->pair; });
    const auto fail = [&](const ScenarioRow& row, std::string_view fault, Index scenario) {
      source.fail(source.place(row.line),
                  fmt::format("the pair of {} {} scenario {}", pairs.in_words(row.pair), fault,
                              quote(scenarios.all()[scenario])));
    };
    const auto allowed =
        std::find_if(first, end, [](const ScenarioRow& row) { return !std::isinf(row.chance); });
    Index expected = 0;
    for (auto row = first; row != end; ++row) {
      if (row != first && row->scenario == (row - 1)->scenario) fail(*row, "is repeated in", row->scenario);
      if (row->scenario == expected && !std::isinf(row->chance)) ++expected;
    }
    if (allowed != end && expected < scenarios.size()) fail(*allowed, "is missing from", expected);
    first = end;
  }
}

}  // namespace

cover::Ranges read_ranges(Table& table) {
  PairColumns pairs(table);
  const std::size_t low_column = table.require({"low"});
  const std::size_t high_column = table.require({"high"});
  const Rows& rows = table.rows();
  PairList lows(rows);
  PairList highs(rows);
  while (table.next()) {
    const Pair pair = pairs.read(rows);
    lows.add(pair, low_column);
    highs.add(pair, high_column);
    const Cell low = data_cell(rows, low_column);
    const Cell high = data_cell(rows, high_column);
    if (low.is_number() != high.is_number())
      rows.fail(low.is_number() ? high_column : low_column, "a range needs both low and high");
    if (low.real > high.real)
      rows.fail(low_column, fmt::format("low, {}, is above high, {}", low.real, high.real));
  }
  const auto finished = [&](PairList& list) {
    return list.table(pairs.agents.size(), pairs.tasks.size(), pairs.agents.all(), pairs.tasks.all());
  };
  return {finished(lows), finished(highs)};
}

cover::Scenarios read_scenarios(Table& table) {
  PairColumns pairs(table);
  const std::size_t scenario_column = table.require({"scenario"});
  const std::size_t chance_column = table.require({"probability", "chance", "p", "value"});
  const std::optional<std::size_t> weight_column = table.find({"weight"});
  const Rows& rows = table.rows();
  Names names;
  cover::Scenarios scenarios;
  std::vector<ScenarioRow> all;
  while (table.next()) {
    const Index scenario = names.add(rows.name(scenario_column, "scenario"));
    all.push_back({pairs.read(rows), scenario, data_cell(rows, chance_column).real, rows.line()});
    const bool is_new = scenario == std::ssize(scenarios.weights);
    if (!weight_column || (!is_new && rows.cells()[*weight_column].empty())) continue;
    const double weight = amount_cell(rows, *weight_column, "a weight");
    if (is_new) scenarios.weights.push_back(weight);
    if (weight != scenarios.weights[scenario]) {
      rows.fail(*weight_column, fmt::format("scenario {} already has the weight {}",
                                            quote(names.all()[scenario]), scenarios.weights[scenario]));
    }
  }
  if (all.empty()) rows.fail("there are no scenarios");
  std::ranges::sort(all, {},
                    [](const ScenarioRow& row) { return std::tuple(row.pair, row.scenario, row.line); });
  require_complete(all, pairs, names, rows.source());
  std::vector<std::vector<PairEntry<double>>> entries(names.size());
  for (const ScenarioRow& row : all)
    entries[row.scenario].push_back({row.pair.agent, row.pair.task, row.chance});
  for (const auto& of_scenario : entries)
    scenarios.tables.push_back(PairTable::list(pairs.agents.size(), pairs.tasks.size(), of_scenario));
  scenarios.tables[0] = scenarios.tables[0].with_names(pairs.agents.all(), pairs.tasks.all());
  return scenarios;
}

}  // namespace allotter::app
