#include "app/pairs/matrix_shape.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

namespace allotter::app {
namespace {

using Head = std::vector<const Row*>;

bool holds_word(std::string_view cell) { return Rows::kind_of(cell) == Cell::Kind::word; }
bool holds_number(std::string_view cell) { return Cell{Rows::kind_of(cell)}.is_number(); }

bool has_title(std::string_view cell, const Titles& titles) {
  return std::ranges::any_of(titles, [&](std::string_view title) { return is_titled(cell, title); });
}

/// How surely a title says that its column names the agents.
int naming_rank(std::string_view cell) {
  if (has_title(cell, {"agent", "worker", "employee", "person", "staff", "작업자"})) return 3;
  return has_title(cell, {"name", "이름", "성명"}) ? 2 : static_cast<int>(is_id_title(cell));
}

std::size_t count_in(const Row& row, bool (*holds)(std::string_view), std::size_t from = 0) {
  return std::ranges::count_if(std::span(row.cells).subspan(std::min(from, row.cells.size())), holds);
}

/// The fullest row of names above the first row of numbers, if only thinner rows of words stand above it.
std::optional<std::size_t> named_header(const Head& head) {
  std::optional<std::size_t> header;
  std::size_t fullest = 0;
  for (std::size_t at = 0; at < head.size() && count_in(*head[at], holds_number) < 2; ++at) {
    const Row& row = *head[at];
    const std::size_t filled = filled_cells(row);
    if (filled > std::max<std::size_t>(fullest, 1) && count_in(row, holds_word, first_filled(row) + 1) > 0)
      header = at;
    // A narrow header is followed by rows that a text column can make fuller.
    if (header && header != at && count_in(row, holds_number) > 0) break;
    if (count_in(row, holds_word) == 0) break;
    fullest = std::max(fullest, filled);
  }
  return header;
}

/// A lone word that cannot be an agent with no allowed pair, nor the name of the only task.
bool is_caption(const Row& row, const Row& next) {
  const std::size_t column = first_filled(row);
  if (filled_cells(row) != 1 || !holds_word(row.cells[column])) return false;
  if (row.cells.size() < next.cells.size()) return true;
  if (filled_cells(next) < 2 || column > first_filled(next)) return false;
  return next.after_gap || next.cells[column].empty() || holds_number(next.cells[column]) ||
         is_corner_title(next.cells[column]);
}

std::size_t count_captions(const Head& head) {
  for (std::size_t at = 0; at + 1 < head.size() && filled_cells(*head[at]) == 1; ++at) {
    if (is_caption(*head[at], *head[at + 1]) && filled_cells(*head[at + 1]) > 1) return at + 1;
    if (count_in(*head[at], holds_word) == 0) break;
  }
  return 0;
}

/// What the first rows hold in one column.
struct Contents {
  std::size_t numbers = 0;
  /// Words that are no attempt at a number, nor at a forbidden mark.
  std::size_t texts = 0;
  std::size_t filled = 0;
};

Contents contents_of(std::span<const Row* const> body, std::size_t column) {
  Contents contents;
  for (const Row* row : body) {
    const std::string_view cell = column < row->cells.size() ? row->cells[column] : "";
    if (cell.empty()) continue;
    ++contents.filled;
    if (!holds_word(cell)) {
      contents.numbers += static_cast<std::size_t>(holds_number(cell));
    } else if (std::string_view("0123456789#?=-+$(.").find(cell[0]) == std::string_view::npos &&
               !has_title(cell, {"n/a", "na", "n.a.", "no", "none", "null", "tbd"})) {
      ++contents.texts;
    }
  }
  return contents;
}

/// Sorts the columns from `first` on into the names, the values and the rest.
void choose_columns(const Rows& rows, Head body, std::size_t first, MatrixShape& shape) {
  std::erase_if(body, [](const Row* row) { return filled_cells(*row) == 1; });
  const auto& titles = rows.cells();
  std::vector<Contents> contents(titles.size());
  const auto is_text = [&](std::size_t column) {
    return contents[column].texts > 0 && contents[column].texts == contents[column].filled;
  };
  const auto is_remarks = [&](std::size_t column) {
    return has_title(titles[column], {"note", "comment", "remark", "description", "비고", "메모"}) &&
           (contents[column].numbers == 0 || contents[column].texts > 0);
  };
  std::size_t names = first;
  const auto rank = [&](std::size_t column) { return is_remarks(column) ? -1 : naming_rank(titles[column]); };
  for (std::size_t column = first; column < titles.size(); ++column) {
    contents[column] = contents_of(body, column);
    if (is_text(column) && rank(column) > rank(names)) names = column;
  }
  shape.columns = {names};
  std::vector<std::string> left_out;
  for (std::size_t column = first; column < titles.size(); ++column) {
    if (column == names) continue;
    const bool is_aside = is_remarks(column) || is_id_title(titles[column]);
    if (!is_aside && !is_text(column)) {
      shape.columns.push_back(column);
      if (!titles[column].empty()) shape.least_width = column + 1;
      continue;
    }
    if (!is_aside) shape.valueless.push_back(column);
    left_out.push_back(titles[column].empty() ? fmt::format("column {}", column + 1) : quote(titles[column]));
  }
  shape.least_width = std::max(shape.least_width.value_or(0), names + 1);
  if (!left_out.empty())
    rows.source().note(fmt::format("{} held no costs or gains, and {} left out", in_words(left_out),
                                   left_out.size() > 1 ? "were" : "was"));
}

}  // namespace

bool is_corner_title(std::string_view corner) {
  return naming_rank(corner) > 0 || has_title(corner, {"cost"}) || lower_case(corner).ends_with("name") ||
         corner.find_first_of("/\\") != std::string_view::npos;
}

MatrixShape find_matrix(Rows& rows) {
  // The look ahead does not outlive a step, so the first rows are copied.
  std::deque<std::string> texts;
  std::deque<Row> copies;
  Head head;
  for (const Row& row : rows.ahead()) {
    if (filled_cells(row) == 0) continue;
    head.push_back(&copies.emplace_back(row));
    for (std::string_view& cell : copies.back().cells) cell = texts.emplace_back(cell);
  }
  const std::optional<std::size_t> header = named_header(head);
  const std::size_t top = header ? *header : count_captions(head);
  const auto table = std::span(head).subspan(top);
  const bool has_words =
      std::ranges::any_of(table, [](const Row* row) { return count_in(*row, holds_word) > 0; });
  // Among bare numbers in text, an empty row or column is an agent or a task with no allowed pair.
  const bool has_margins = has_words || top > 0 || rows.source().is_workbook();
  rows.next();
  while (has_margins && !table.empty() && rows.line() < table[0]->line) rows.next();
  if (top > 0)
    rows.source().note(fmt::format("the table was taken to begin at {}", rows.source().place(rows.line())));

  std::size_t first = has_margins && !table.empty() ? rows.cells().size() - 1 : 0;
  for (const Row* row : table) {
    if (filled_cells(*row) > 1 || row == table[0]) first = std::min(first, first_filled(*row));
  }
  // A lone name at the top may stand over the only task, beside an empty corner.
  if (!table.empty() && filled_cells(*table[0]) == 1 && first == first_filled(*table[0])) first = 0;
  MatrixShape shape;
  for (std::size_t column = 0; column < first; ++column) shape.valueless.push_back(column);
  if (header && count_in(rows.row(), holds_word) > count_in(rows.row(), holds_number)) {
    choose_columns(rows, {table.begin() + 1, table.end()}, first, shape);
  } else {
    for (std::size_t column = first; column < rows.cells().size(); ++column) shape.columns.push_back(column);
  }
  return shape;
}

}  // namespace allotter::app
