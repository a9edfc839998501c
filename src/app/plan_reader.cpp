#include "app/plan_reader.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "io/table/cell.hpp"
#include "io/table/table.hpp"

namespace allotter::app {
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
  return rows.source().may_be_text() ? without_formula_guard(rows.text(column)) : rows.text(column);
}

bool holds_json(Source& source) {
  if (!source.may_be_text()) return false;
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

}  // namespace allotter::app
