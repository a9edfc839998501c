#include <cmath>

#include "app/pairs/readers.hpp"
#include "core/pairs/pair_storage.hpp"

namespace allotter::app {

std::vector<Pair> forbidden_pairs(Inputs& inputs, std::string_view problem, const PairTable& table) {
  constexpr double kMostPairsOfPoints = 1e8;
  const auto source = inputs.open("forbid", true);
  if (!source) return {};
  if (std::holds_alternative<Distances>(table.storage().cells) &&
      1.0 * table.agents() * table.tasks() > kMostPairsOfPoints)
    source->fail("", "pairs can be forbidden only among points that make at most 100 million pairs");
  return read_pair_pins(*source, problem, table);
}

PairTable without_pairs(const PairTable& table, const std::vector<Pair>& pairs) {
  if (pairs.empty()) return table;
  const auto listed = [&]<class Cells>(const Cells& cells) {
    using Value = std::conditional_t<std::is_integral_v<typename Cells::Value>, std::int64_t, double>;
    std::vector<PairEntry<Value>> entries;
    for (Index agent = 0; agent < cells.rows; ++agent) {
      cells.for_row(agent, [&](Index task, Value value) {
        if (!std::isinf(static_cast<double>(value)) && !std::ranges::binary_search(pairs, Pair{agent, task}))
          entries.push_back({agent, task, value});
      });
    }
    return PairTable::list(table.agents(), table.tasks(), entries);
  };
  return std::visit(listed, table.storage().cells)
      .with_names(Names(table.agents(), [&](Index agent) { return table.agent_name(agent); }).all(),
                  Names(table.tasks(), [&](Index task) { return table.task_name(task); }).all());
}

}  // namespace allotter::app
