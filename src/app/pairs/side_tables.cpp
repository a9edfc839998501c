#include "app/pairs/side_tables.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "app/pairs/readers.hpp"
#include "io/table/cell_checks.hpp"
#include "io/table/names.hpp"
#include "io/table/totals.hpp"

namespace allotter::app {
namespace {

/// A title that means something else in another side table.
bool is_own_title(std::string_view cell) {
  return std::ranges::any_of(Titles{"count", "capacity", "need", "value", "group", "x", "agent", "task"},
                             [&](std::string_view title) { return is_titled(cell, title); });
}

/// Returns read(rows, column) for each member. With no `usual` value, each must be listed.
template <class T, class Read>
std::vector<T> read_by_name(Source& source, const PairTable& pairs, Side side, const Titles& titles,
                            const std::optional<T>& usual, Read read) {
  const bool of_agents = side == Side::agents;
  const std::string_view kind = of_agents ? "agent" : "task";
  const Names names(of_agents ? pairs.agents() : pairs.tasks(), [&](Index index) {
    return of_agents ? pairs.agent_name(index) : pairs.task_name(index);
  });
  Titles keys = of_agents ? kAgentTitles : kTaskTitles;
  keys.push_back(titles[0]);
  Table table(source, of_agents ? "agents" : "tasks", keys);
  const Rows& rows = table.rows();
  auto titled = table.find(of_agents ? kAgentTitles : kTaskTitles);
  if (!titled) titled = table.find({"name", "id"});
  std::optional<std::size_t> valued;
  for (const std::string_view title : titles) valued = valued ? valued : table.find({title});
  // Two columns leave no doubt, whatever their titles, unless the first row is no header.
  if (filled_cells(rows.row()) == 2 && table.has_worded_header()) {
    if (!titled && !names.find(rows.cells()[table.other_columns()[0]]))
      titled = table.take_as(table.other_columns()[0], kind);
    if (titled && !valued && !is_own_title(rows.cells()[table.other_columns()[0]]))
      valued = table.take_as(table.other_columns()[0], titles[0]);
  }
  const std::size_t name_column = titled ? *titled : table.require({kind});
  const std::size_t column = valued ? *valued : table.require(titles);
  std::vector<std::optional<T>> listed(names.size());
  while (table.next()) {
    const std::string_view name = rows.name(name_column, kind);
    const auto index = names.find(name) ? names.find(name) : names.find(trimmed(name));
    if (!index && totals_label(name) == TotalsLabel::certain &&
        skips_totals(source, source.place(rows.line(), name_column), name, true, true))
      continue;
    if (!index)
      rows.fail(name_column, fmt::format("the problem has no {} {}{}", kind, quote(name),
                                         did_you_mean(name, names.all())));
    if (listed[*index]) rows.fail(name_column, fmt::format("the {} {} is listed twice", kind, quote(name)));
    listed[*index] = read(rows, column);
  }
  std::vector<T> values;
  for (Index index = 0; index < names.size(); ++index) {
    if (!listed[index] && !usual)
      source.fail("", fmt::format("the {} {} has no {}", kind, quote(names.all()[index]), *titles.begin()));
    values.push_back(listed[index] ? *listed[index] : *usual);
  }
  return values;
}

}  // namespace

std::vector<Index> read_counts(Source& source, const PairTable& table, Side side, std::string_view title,
                               Index most) {
  return read_by_name<Index>(source, table, side, {title}, 1, [&](const Rows& rows, std::size_t column) {
    return static_cast<Index>(integer_cell(rows, column, fmt::format("the {}", title), 0, most));
  });
}

std::vector<double> read_task_values(Source& source, const PairTable& table) {
  return read_by_name<double>(
      source, table, Side::tasks, {"value"}, std::nullopt,
      [](const Rows& rows, std::size_t column) { return amount_cell(rows, column, "a task's value"); });
}

std::vector<std::string> read_groups(Source& source, const PairTable& table) {
  return read_by_name<std::string>(
      source, table, Side::agents, {"group", "role", "trade"}, std::nullopt,
      [](const Rows& rows, std::size_t column) { return std::string(rows.name(column, "group")); });
}

}  // namespace allotter::app
