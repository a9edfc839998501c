#include <fmt/format.h>

#include "app/cover/reader.hpp"
#include "app/pairs/lists/list_reader.hpp"
#include "app/pairs/sheet/value_store.hpp"
#include "io/table/names.hpp"

namespace allotter::app {
namespace {

const Schema kRanges{{{"low"}, {"high"}}};
const Schema kScenarios{
    {{"scenario"}, ColumnSpec{"probability"}.titled({"chance", "p", "value"}), ColumnSpec{"weight"}.exact()}};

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

cover::Ranges read_ranges(Table& table, const PairFormat& format, Facts& facts) {
  table.match(kRanges);
  const std::size_t low_column = table.require("low");
  const std::size_t high_column = table.require("high");
  PairColumns pairs(table, format);
  const Rows& rows = table.rows();
  PairList lows(rows);
  PairList highs(rows);
  while (table.next()) {
    const Pair pair = pairs.read();
    const Cell forbidden{Cell::Kind::forbidden, kInfinity};
    const Cell low =
        pairs.is_forbidden() ? lows.add(pair, forbidden, low_column) : lows.add(pair, low_column);
    const Cell high =
        pairs.is_forbidden() ? highs.add(pair, forbidden, high_column) : highs.add(pair, high_column);
    if (low.is_number() != high.is_number())
      rows.fail(low.is_number() ? high_column : low_column, "a range needs both low and high");
    if (low.real > high.real)
      rows.fail(low_column, fmt::format("low, {}, is above high, {}", low.real, high.real));
  }
  const auto finished = [&](PairList& list) {
    return list.table(pairs.agents.size(), pairs.tasks.size(), pairs.agents.all(), pairs.tasks.all());
  };
  facts = pairs.facts();
  return {finished(lows), finished(highs)};
}

cover::Scenarios read_scenarios(Table& table, const PairFormat& format, Facts& facts) {
  table.match(kScenarios);
  const std::size_t scenario_column = table.require("scenario");
  const std::size_t chance_column = table.require("probability");
  const std::optional<std::size_t> weight_column = table.column("weight");
  PairColumns pairs(table, format);
  const Rows& rows = table.rows();
  ValueReader chances(rows);
  Names names;
  cover::Scenarios scenarios;
  std::vector<ScenarioRow> all;
  while (table.next()) {
    const Index scenario = names.merge(rows.name(scenario_column, "scenario"), rows.source());
    all.push_back({pairs.read(), scenario,
                   pairs.is_forbidden() ? kInfinity : chances.data_cell(chance_column).real, rows.line()});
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
  facts = pairs.facts();
  return scenarios;
}

}  // namespace allotter::app
