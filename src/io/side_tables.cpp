#include "io/side_tables.hpp"

#include "io/cell.hpp"
#include "io/names.hpp"
#include "io/pair_readers.hpp"

namespace allotter::io {
namespace {

/// Returns read(rows, column) for each member. With no `usual` value, each must be listed.
template <class T, class Read>
std::vector<T> read_by_name(Source& source, const PairTable& pairs, Side side, Table::Titles titles,
                            const std::optional<T>& usual, Read read) {
  const bool of_agents = side == Side::agents;
  const std::string_view kind = of_agents ? "agent" : "task";
  const Names names(of_agents ? pairs.agents() : pairs.tasks(), [&](Index index) {
    return of_agents ? pairs.agent_name(index) : pairs.task_name(index);
  });
  Table table(source);
  const Rows& rows = table.rows();
  const auto titled = of_agents ? agent_column(rows) : task_column(rows);
  const std::size_t name_column = titled ? *titled : table.require({kind, "name", "id"});
  const std::size_t column = table.require(titles);
  std::vector<std::optional<T>> listed(names.size());
  while (table.next()) {
    const std::string_view name = rows.name(name_column, kind);
    const auto index = names.find(name);
    if (!index) rows.fail(name_column, fmt::format("the problem has no {} {}", kind, quote(name)));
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
      source, table, Side::agents, {"group"}, std::nullopt,
      [](const Rows& rows, std::size_t column) { return std::string(rows.name(column, "group")); });
}

}  // namespace allotter::io
