#include "app/pairs/matrix/matrix_shape.hpp"

#include <numeric>

#include "app/pairs/matrix/column_sorter.hpp"
#include "app/pairs/sheet/matrix_header.hpp"

namespace allotter::app {

MatrixShape find_matrix(Rows& rows, const PairFormat& format) {
  const Source& source = rows.source();
  const Head head(rows);
  MatrixHeader header = find_header(source, head);
  const auto table = std::span(head.rows).subspan(header.top);
  const bool has_words = std::ranges::any_of(table, [](const Row* row) {
    return std::ranges::any_of(row->cells, [](std::string_view cell) {
      return Rows::kind_of(cell) == Cell::Kind::word && !is_mark(cell, "missing mark");
    });
  });
  // Among bare numbers in text, an empty row or column is an agent or a task with no allowed pair.
  const bool has_margins = !table.empty() && (has_words || header.top > 0 || rows.source().is_workbook());
  rows.next();
  while (has_margins && rows.line() < head.rows[header.body - 1]->line) rows.next();
  if (header.top > 0)
    source.note(fmt::format("the table was taken to begin at {}", source.place(table[0]->line)));

  MatrixShape shape;
  shape.titles = has_margins ? std::move(header.titles)
                             : std::vector<std::string>(rows.cells().begin(), rows.cells().end());
  rows.require_width(shape.titles.size(), 0);
  std::size_t first = has_margins ? shape.titles.size() - 1 : 0;
  for (const Row* row : table) {
    if (filled_cells(*row) > 1 || row == table[0]) first = std::min(first, first_filled(*row));
  }
  // A lone name at the top may stand over the only task, beside an empty corner.
  if (!table.empty() && filled_cells(*table[0]) == 1 && first == first_filled(*table[0])) first = 0;
  shape.valueless.resize(first);
  std::iota(shape.valueless.begin(), shape.valueless.end(), 0);
  std::vector<std::size_t> columns(shape.titles.size() - first);
  std::iota(columns.begin(), columns.end(), first);
  ColumnSorter sorter(
      rows, format,
      {head.rows.begin() + static_cast<std::ptrdiff_t>(std::min(header.body, head.rows.size())),
       head.rows.end()},
      shape);
  header.is_worded ? sorter.sort_out(std::move(columns)) : sorter.take_all(std::move(columns));
  return shape;
}

}  // namespace allotter::app
