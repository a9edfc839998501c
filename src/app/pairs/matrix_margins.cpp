#include "app/pairs/matrix_margins.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

#include "allotter/error.hpp"
#include "app/pairs/matrix_shape.hpp"
#include "io/bytes/encoding.hpp"
#include "io/table/rows.hpp"

namespace allotter::app {
namespace {

bool is_word(const Margin& cell) { return Rows::kind_of(cell.text) == Cell::Kind::word; }
bool is_figure(const Margin& cell) { return Cell{Rows::kind_of(cell.text)}.is_number(); }

/// Words, with no more numbers than words among them. A few words among numbers are typing errors.
bool are_names(Margins cells) {
  const auto words = std::ranges::count_if(cells, is_word);
  return words > std::ranges::count_if(cells, is_figure);
}

/// 0, 1, 2, ... or 1, 2, 3, ...
bool counts_up(Margins cells) {
  if (cells.size() < 2) return false;
  const std::size_t first = cells[0].text == "0" ? 0 : 1;
  for (std::size_t k = 0; k < cells.size(); ++k) {
    if (cells[k].text != std::to_string(first + k)) return false;
  }
  return true;
}

bool could_be_ids(Margins cells) {
  std::unordered_set<std::string_view> seen;
  return cells.size() > 1 && std::ranges::all_of(cells, [&](const Margin& cell) {
           return parse_cell(cell.text).kind == Cell::Kind::integer && seen.insert(cell.text).second;
         });
}

Layout detect_layout(const Source& source, const Margin& corner, Margins top, Margins left) {
  const bool titles_names = corner.text.empty() || is_corner_title(corner.text);
  // Beside a number in the corner, a lone word is a typing error.
  const bool numeric_corner = is_figure(corner);
  const bool has_top = are_names(top) && !(numeric_corner && std::ranges::count_if(top, is_word) == 1);
  const bool has_left = are_names(left) && !(numeric_corner && std::ranges::count_if(left, is_word) == 1);
  if (has_top && !has_left && !titles_names && could_be_ids(left)) {
    source.note(fmt::format("{} was taken to be a task; if its numbers name the agents, give `names=both`",
                            quote(corner.text)));
  }
  if (has_top) return {true, has_left || titles_names};
  if (has_left && titles_names) return {true, true};
  if (has_left && (!counts_up(top) || top.size() != left.size())) return {false, true};
  if (is_corner_title(corner.text)) return {true, !top.empty()};
  if (has_left || (!is_figure(corner) && counts_up(top) && counts_up(left))) {
    source.fail(
        source.place(corner.line),
        "this row counts up, so it could be names or values; say which with `names=both`, agents or none");
  }
  return {top.empty() && is_word(corner), left.empty() && !top.empty() && is_word(corner)};
}

Layout given_layout(const std::string& names) {
  return {names == "both" || names == "tasks", names == "both" || names == "agents"};
}

/// Past the corner, and without the empty lines, unless there are no others.
std::vector<Margin> telling_cells(Margins cells) {
  std::vector<Margin> telling;
  for (const Margin& cell : cells.subspan(1)) {
    if (!cell.text.empty() || !cell.is_line_empty) telling.push_back(cell);
  }
  return telling.empty() ? std::vector(cells.begin() + 1, cells.end()) : telling;
}

}  // namespace

Layout layout_of(const Source& source, Margins top, Margins left, const std::optional<std::string>& names) {
  return names ? given_layout(*names)
               : detect_layout(source, top[0], telling_cells(top), telling_cells(left));
}

std::vector<std::string> names_of(const Source& source, Margins cells, const std::vector<std::size_t>& chosen,
                                  std::string_view kind) {
  std::vector<std::string> names;
  std::unordered_map<std::string_view, const Margin*> seen;
  for (const std::size_t at : chosen) {
    const Margin& cell = cells[at];
    const auto fail = [&](const std::string& cause) {
      source.fail(source.place(cell.line, cell.column), cause);
    };
    if (const auto cause = why_no_name(cell.text, cell.is_typed, kind)) fail(*cause);
    if (const auto [first, is_new] = seen.emplace(cell.text, &cell); !is_new) {
      fail(fmt::format("the {} name {} is repeated from {}{}", kind, quote(cell.text),
                       source.place(first->second->line, first->second->column),
                       kind == "agent" ? "; if each row is one pair, give `format=list`" : ""));
    }
    names.push_back(cell.text);
  }
  return names;
}

}  // namespace allotter::app
