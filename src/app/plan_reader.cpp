#include "app/plan_reader.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "io/roles/table.hpp"
#include "io/table/cell.hpp"
#include "io/table/totals.hpp"

namespace allotter::app {
namespace {

/// How many bytes are searched for the brace that opens JSON.
constexpr std::size_t kPlanHead = 4096;

std::vector<PlanRow> read_table_plan(Source& source, const Titles& columns, std::size_t required) {
  Schema schema{.not_needed = {"value", "end"}, .may_be_empty = true, .may_hold_rules = false};
  for (const std::string_view role : columns)
    schema.columns.push_back(role == "agent" ? ColumnSpec{role}.meaning({"agent", "name"})
                                             : ColumnSpec{role});
  Table table(source, "plan", schema);
  const Rows& rows = table.rows();
  std::vector<std::optional<std::size_t>> positions;
  for (const std::string_view role : columns) positions.push_back(table.column(role));
  for (std::size_t field = 0; field < required; ++field) {
    const auto dated = std::ranges::find(columns, fmt::format("{}_date", columns[field]));
    if (!positions[field] && dated != columns.end()) positions[field] = positions[dated - columns.begin()];
  }
  // One required title may be missing, if exactly one unknown column is there to take its role.
  const std::vector<std::size_t> others = table.other_columns();
  const auto missing =
      static_cast<std::size_t>(std::count(positions.begin(), positions.begin() + required, std::nullopt));
  if (missing > 1 || (missing == 1 && others.size() != 1))
    rows.fail(fmt::format("a plan needs a header with the titles {}; see `columns`",
                          fmt::join(columns.begin(), columns.begin() + required, ", ")));
  for (std::size_t field = 0; field < required; ++field) {
    if (!positions[field]) positions[field] = table.take_as(others[0], columns[field]);
  }
  std::vector<PlanRow> plan;
  while (table.next()) {
    const bool is_unpaired = rows.text(*positions[0]).empty() != rows.text(*positions[1]).empty();
    const std::string_view name = rows.text(*positions[rows.text(*positions[0]).empty() ? 1 : 0]);
    if (is_unpaired && totals_label(name) != TotalsLabel::none &&
        skips_totals(source, source.place(rows.line()), name, true, true))
      continue;
    PlanRow& row = plan.emplace_back(PlanRow{{}, source.place(rows.line())});
    for (const auto position : positions) row.fields.emplace_back(position ? as_saved(rows, *position) : "");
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

std::vector<PlanRow> read_plan(Source& source, std::string_view problem, const Titles& columns,
                               const Titles& extras) {
  Titles all = columns;
  all.insert(all.end(), extras.begin(), extras.end());
  if (holds_json(source)) return read_json_plan(source, problem, all, columns.size());
  std::vector<PlanRow> plan = read_table_plan(source, all, columns.size());
  // A workbook of ours also has the sheet Summary, which must not be reported as unread.
  source.understanding().sheets.erase({source.name(), "Summary"});
  return plan;
}

Index resolve(const Source& source, const PlanRow& row, std::size_t field, const Names& names,
              std::string_view kind) {
  const std::string& name = row.fields[field];
  if (const auto index = names.match(name, source)) return *index;
  source.fail(row.place,
              fmt::format("the problem has no {} {}{}", kind, quote(name), did_you_mean(name, names.all())));
}

Index whole_field(const Source& source, const PlanRow& row, std::size_t field, std::string_view kind) {
  constexpr double kLargestIndex = 1e9;
  const Cell cell = parse_cell(trimmed(row.fields[field]));
  if (!cell.is_number() || cell.real != std::floor(cell.real) || std::abs(cell.real) > kLargestIndex) {
    source.fail(row.place,
                fmt::format("the {} must be a whole number, not {}", kind, quote(row.fields[field])));
  }
  return static_cast<Index>(cell.real);
}

}  // namespace allotter::app
