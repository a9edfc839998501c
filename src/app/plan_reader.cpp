#include "app/plan_reader.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "core/text.hpp"
#include "io/table/cell.hpp"
#include "io/write/document.hpp"
#include "io/table/table.hpp"

namespace allotter::io {
namespace {

constexpr std::size_t kPlanHead = 4096;

std::vector<PlanRow> read_table_plan(Source& source, const std::vector<std::string>& columns,
                                     std::string_view extra) {
  Table table(source, "plan", {columns.begin(), columns.end()});
  const Rows& rows = table.rows();
  std::vector<std::size_t> positions;
  for (const std::string& column : columns) {
    const auto position = table.find({column});
    if (!position)
      rows.fail(fmt::format("a plan needs a header with the titles {}", fmt::join(columns, ", ")));
    positions.push_back(*position);
  }
  if (const auto position = extra.empty() ? std::nullopt : table.find({extra}))
    positions.push_back(*position);
  std::vector<PlanRow> plan;
  while (table.next()) {
    PlanRow& row = plan.emplace_back(PlanRow{{}, source.place(rows.line())});
    for (const std::size_t position : positions) row.fields.emplace_back(as_saved(rows, position));
  }
  return plan;
}

}  // namespace

std::string_view as_saved(const Rows& rows, std::size_t column) {
  return rows.source().is_workbook() ? rows.cells()[column] : without_formula_guard(rows.cells()[column]);
}

bool holds_json(Source& source) {
  if (source.is_folder() || source.is_workbook()) return false;
  source.start_text();
  const std::string_view head = source.peek(kPlanHead);
  const std::size_t first = head.find_first_not_of(" \t\r\n");
  return first != std::string_view::npos && head[first] == '{';
}

std::vector<PlanRow> read_plan(Source& source, std::string_view problem,
                               const std::vector<std::string>& columns, std::string_view extra) {
  return holds_json(source) ? read_json_plan(source, problem, columns)
                            : read_table_plan(source, columns, extra);
}

Index resolve(const Source& source, const PlanRow& row, std::size_t field, const Names& names,
              std::string_view kind) {
  const std::string& name = row.fields[field];
  for (const std::string_view form : {std::string_view(name), trimmed(name)}) {
    if (const auto index = names.find(form)) return *index;
  }
  source.fail(row.place,
              fmt::format("the problem has no {} {}{}", kind, quote(name), did_you_mean(name, names.all())));
}

Index whole_field(const Source& source, const PlanRow& row, std::size_t field, std::string_view kind) {
  const Cell cell = parse_cell(trimmed(row.fields[field]));
  if (!cell.is_number() || cell.real != std::floor(cell.real) || std::abs(cell.real) > 1e9) {
    source.fail(row.place,
                fmt::format("the {} must be a whole number, not {}", kind, quote(row.fields[field])));
  }
  return static_cast<Index>(cell.real);
}

std::vector<Pair> read_pair_plan(Source& source, std::string_view problem, const PairTable& table) {
  const Names agents(table.agents(), [&](Index agent) { return table.agent_name(agent); });
  const Names tasks(table.tasks(), [&](Index task) { return table.task_name(task); });
  std::vector<Pair> pairs;
  for (const PlanRow& row : read_plan(source, problem, {"agent", "task"})) {
    pairs.push_back({resolve(source, row, 0, agents, "agent"), resolve(source, row, 1, tasks, "task")});
  }
  return pairs;
}

std::vector<Pair> read_pair_pins(Source& source, std::string_view problem, const PairTable& table) {
  std::vector<Pair> pins = read_pair_plan(source, problem, table);
  std::ranges::sort(pins);
  pins.erase(std::ranges::unique(pins).begin(), pins.end());
  return pins;
}

}  // namespace allotter::io
