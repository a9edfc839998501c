#include "app/pairs/sheet/matrix_header.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "app/pairs/sheet/name_columns.hpp"
#include "io/table/words.hpp"

namespace allotter::app {
namespace {

using HeadRows = std::vector<const Row*>;

bool holds_word(std::string_view cell) { return Rows::kind_of(cell) == Cell::Kind::word; }
bool holds_number(std::string_view cell) { return Cell{Rows::kind_of(cell)}.is_number(); }
bool holds_title(std::string_view cell) { return !may_be_value(cell); }

std::size_t count_in(const Row& row, bool (*holds)(std::string_view), std::size_t from = 0) {
  return std::ranges::count_if(std::span(row.cells).subspan(std::min(from, row.cells.size())), holds);
}

std::size_t filled_width(const Row& row) {
  std::size_t width = row.cells.size();
  while (width > 0 && row.cells[width - 1].empty()) --width;
  return width;
}

std::map<std::string_view, std::size_t> counts_of(const Row& row) {
  std::map<std::string_view, std::size_t> counts;
  for (const std::string_view cell : row.cells) ++counts[cell];
  counts.erase("");
  return counts;
}

/// Most of its cells past the first are marks, ranks or times.
bool holds_worded_values(const Row& row) {
  const std::size_t from = first_filled(row) + 1;
  return count_in(row, holds_word, from) > 2 * count_in(row, holds_title, from);
}

/// The fullest row of names above the first row of values, if only thinner rows of words stand above it.
std::optional<std::size_t> named_header(const HeadRows& head) {
  std::optional<std::size_t> header;
  std::size_t fullest = 0;
  for (std::size_t at = 0; at < head.size() && count_in(*head[at], holds_number) < 2; ++at) {
    const Row& row = *head[at];
    if (header && filled_width(*head[*header]) >= filled_width(row) && holds_worded_values(row)) break;
    // Titles differ, and answers repeat.
    if (header && 2 * counts_of(row).size() <= filled_cells(row) &&
        2 * filled_cells(*head[*header]) > filled_cells(row))
      break;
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

/// Such as "Teacher, Department, 101, 102", where the second column holds words further down too.
bool titles_numbered_tasks(const Source& source, const Row& row, Body body) {
  const std::size_t first = first_filled(row);
  return first + 2 < row.cells.size() && holds_title(row.cells[first + 1]) &&
         Profile(source, body, first + 1).is_text() &&
         (is_corner_title(row.cells[first]) || may_be_corner_title(row.cells[first]));
}

/// A lone word that cannot be an agent with no allowed pair, nor the name of the only task.
bool is_caption(const Row& row, const Row& next) {
  const std::size_t column = first_filled(row);
  if (filled_cells(row) != 1 || !holds_word(row.cells[column])) return false;
  if (row.cells.size() < next.cells.size()) return true;
  if (filled_cells(next) < 2) return false;
  // A word such as "Machine" may stand over all the columns.
  if (column > first_filled(next)) return filled_cells(next) > 2;
  return next.after_gap || next.cells[column].empty() || holds_number(next.cells[column]) ||
         is_corner_title(next.cells[column]) || may_be_corner_title(next.cells[column]);
}

std::size_t count_captions(const HeadRows& head) {
  for (std::size_t at = 0; at + 1 < head.size() && filled_cells(*head[at]) == 1; ++at) {
    if (is_caption(*head[at], *head[at + 1]) && filled_cells(*head[at + 1]) > 1) return at + 1;
    if (count_in(*head[at], holds_word) == 0) break;
  }
  return 0;
}

/// Words under the header, with no agent's name before them.
bool continues_header(const Row& row, const Row& header, const Row& next) {
  const std::string_view name = cell_at(row, std::min(first_filled(header), first_filled(next)));
  return !row.after_gap && count_in(row, holds_number) == 0 && count_in(row, holds_title) > 0 &&
         !holds_worded_values(row) &&
         (name.empty() || means(name, "unit") || (is_corner_title(name) && filled_cells(row) > 1));
}

/// The row above holds groups of columns, if the header alone leaves a title repeated or missing.
bool begins_header(const Row& above, const Row& header) {
  if (header.after_gap || filled_width(above) < 2 || count_in(above, holds_number) > 0) return false;
  for (std::size_t column = first_filled(header) + 1; column < above.cells.size(); ++column) {
    if (filled_cells(above) > 1 && !above.cells[column].empty() && cell_at(header, column).empty())
      return true;
  }
  return filled_cells(above) > 1 && counts_of(header).size() < filled_cells(header);
}

std::vector<std::string> joined_titles(const Row& upper, const Row& lower) {
  const auto counts = counts_of(lower);
  const auto upper_counts = counts_of(upper);
  std::vector<std::string> titles;
  std::string_view group;
  for (std::size_t column = 0; column < std::max(upper.cells.size(), lower.cells.size()); ++column) {
    const std::string_view over = cell_at(upper, column);
    const std::string_view under = cell_at(lower, column);
    if (!over.empty()) group = over;
    const bool stands_alone = !over.empty() && upper_counts.at(over) == 1 &&
                              (!cell_at(upper, column + 1).empty() || cell_at(lower, column + 1).empty());
    const bool is_repeated = !under.empty() && counts.at(under) > 1;
    const bool is_unit = stands_alone && (is_repeated || under.starts_with('(') || under.starts_with('[') ||
                                          means(under, "unit") || counts.size() == 1);
    titles.push_back(under.empty() || is_unit        ? std::string(over)
                     : is_repeated && !group.empty() ? fmt::format("{} {}", group, under)
                                                     : std::string(under));
  }
  return titles;
}

}  // namespace

Head::Head(Rows& ahead) {
  for (const Row& row : ahead.ahead()) {
    if (filled_cells(row) == 0) continue;
    rows.push_back(&copies_.emplace_back(row));
    for (std::string_view& cell : copies_.back().cells) cell = texts_.emplace_back(cell);
  }
}

MatrixHeader find_header(const Source& source, const Head& head) {
  const HeadRows& rows = head.rows;
  const std::optional<std::size_t> named = named_header(rows);
  MatrixHeader header{named ? *named : count_captions(rows)};
  header.body = header.top + 1;
  if (rows.empty()) return header;
  const Row& first = *rows[header.top];
  header.is_worded = (named && count_in(first, holds_word) > count_in(first, holds_number)) ||
                     titles_numbered_tasks(source, first, std::span(rows).subspan(header.body));
  header.titles.assign(first.cells.begin(), first.cells.end());
  if (header.is_worded && header.body + 1 < rows.size() &&
      continues_header(*rows[header.body], first, *rows[header.body + 1])) {
    ++header.body;
  } else if (header.is_worded && header.top > 0 && begins_header(*rows[header.top - 1], first)) {
    --header.top;
  }
  if (header.body - header.top == 2) {
    header.titles = joined_titles(*rows[header.top], *rows[header.top + 1]);
    source.note(
        fmt::format("{} was taken as a second row of the header", source.place(rows[header.top + 1]->line)));
  }
  for (std::size_t at = 0; at < header.top; ++at)
    source.assign(source.place(rows[at]->line), rows[at]->cells[first_filled(*rows[at])],
                  "a caption, not read");
  return header;
}

}  // namespace allotter::app
