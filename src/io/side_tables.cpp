#include "io/side_tables.hpp"

#include <fmt/format.h>

#include "core/text.hpp"
#include "io/cell_checks.hpp"
#include "io/names.hpp"
#include "io/pair_readers.hpp"
#include "io/totals.hpp"

namespace allotter::io {
namespace {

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
  const auto titled = table.find(of_agents ? kAgentTitles : kTaskTitles);
  const std::size_t name_column = titled ? *titled : table.require({kind, "name", "id"});
  const std::size_t column = table.require(titles);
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
      source, table, Side::agents, {"group"}, std::nullopt,
      [](const Rows& rows, std::size_t column) { return std::string(rows.name(column, "group")); });
}

}  // namespace allotter::io
