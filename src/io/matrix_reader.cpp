// Whether the first row and the first column are names is known only once both have been seen whole. So
// they are kept as text, and their places among the values are filled in last.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <span>
#include <unordered_map>

#include "core/text.hpp"
#include "io/pair_readers.hpp"
#include "io/value_store.hpp"

namespace allotter::io {
namespace {

constexpr Cell kZero{Cell::Kind::integer};

/// A cell of the first row or column.
struct Margin {
  std::string text;
  std::size_t line;
  std::size_t column;
};

using Margins = std::span<const Margin>;

struct Layout {
  bool task_names;
  bool agent_names;
};

bool is_word(const Margin& cell) { return parse_cell(cell.text).kind == Cell::Kind::word; }

/// Words, with no more numbers than words among them. A few words among numbers are typing errors.
bool are_names(Margins cells) {
  const auto words = std::ranges::count_if(cells, is_word);
  return words >
         std::ranges::count_if(cells, [](const Margin& cell) { return parse_cell(cell.text).is_number(); });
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

/// A corner such as "agent" or "worker \ machine", which titles the names and is not one itself.
bool is_corner_title(const std::string& corner) {
  static constexpr std::array kTitles{"agent", "agents", "worker", "workers", "employee", "person",
                                      "staff", "name",   "names",  "id",      "cost",     "costs"};
  const std::string title = lower_case(corner);
  return std::ranges::find(kTitles, title) != kTitles.end() || title.ends_with(" id") ||
         title.ends_with("_id") || title.ends_with("name") || title.find_first_of("/\\") != std::string::npos;
}

Layout detect_layout(const Source& source, const Margin& corner, Margins top, Margins left) {
  const bool titles_names = corner.text.empty() || is_corner_title(corner.text);
  // Beside a number in the corner, a lone word is a typing error.
  const bool numeric_corner = parse_cell(corner.text).is_number();
  const bool has_top = are_names(top) && !(numeric_corner && std::ranges::count_if(top, is_word) == 1);
  const bool has_left = are_names(left) && !(numeric_corner && std::ranges::count_if(left, is_word) == 1);
  if (has_top) return {true, has_left || titles_names};
  if (has_left && titles_names) return {true, true};
  if (has_left && (!counts_up(top) || top.size() != left.size())) return {false, true};
  if (is_corner_title(corner.text)) return {true, !top.empty()};
  if (has_left || (!parse_cell(corner.text).is_number() && counts_up(top) && counts_up(left))) {
    source.fail(
        fmt::format("line {}", corner.line),
        "this row counts up, so it could be names or values; say which with --names both, agents or none");
  }
  return {top.empty() && is_word(corner), left.empty() && !top.empty() && is_word(corner)};
}

Layout given_layout(const std::string& names) {
  if (names != "both" && names != "agents" && names != "tasks" && names != "none") {
    throw InputError(fmt::format("--names must be both, agents, tasks or none, not {}", quote(names)));
  }
  return {names == "both" || names == "tasks", names == "both" || names == "agents"};
}

std::vector<std::string> names_of(const Source& source, Margins cells, std::string_view kind) {
  std::vector<std::string> names;
  std::unordered_map<std::string_view, const Margin*> seen;
  for (const Margin& cell : cells) {
    const auto fail = [&](const std::string& cause) { source.fail(place_of(cell.line, cell.column), cause); };
    if (cell.text.empty()) fail(fmt::format("the {} has no name", kind));
    if (!is_utf8(cell.text)) fail("the text is not UTF-8; save the file as CSV UTF-8");
    if (const std::string lower = lower_case(cell.text);
        lower == "total" || lower == "totals" || lower == "sum") {
      fail(fmt::format("{} looks like totals, not like one of the {}s; remove or rename it", quote(cell.text),
                       kind));
    }
    if (const auto [first, is_new] = seen.emplace(cell.text, &cell); !is_new) {
      fail(fmt::format("the {} name {} is repeated from {}", kind, quote(cell.text),
                       place_of(first->second->line, first->second->column)));
    }
    names.push_back(cell.text);
  }
  return names;
}

}  // namespace

PairTable read_matrix(Rows& rows, const std::optional<std::string>& names) {
  const Source& source = rows.source();
  const std::size_t width = rows.cells().size();
  ValueStore values(source);
  std::vector<Margin> top;
  for (std::size_t column = 0; column < width; ++column) {
    top.push_back({std::string(rows.cells()[column]), rows.line(), column});
    values.add(kZero, 0, 0);
  }
  std::vector<Margin> left{top[0]};
  while (rows.next()) {
    rows.require_width(width);
    left.push_back({std::string(rows.cells()[0]), rows.line(), 0});
    values.add(kZero, 0, 0);
    for (std::size_t column = 1; column < width; ++column)
      values.add(data_cell(rows, column), rows.line(), column);
  }

  const Layout layout =
      names ? given_layout(*names)
            : detect_layout(source, top[0], Margins(top).subspan(1), Margins(left).subspan(1));
  const std::size_t first_row = layout.task_names ? 1 : 0;
  const std::size_t first_column = layout.agent_names ? 1 : 0;
  const auto put = [&](std::size_t position, const Margin& margin) {
    const Cell cell = parse_cell(margin.text);
    if (!is_data_of(rows, cell)) source.fail(place_of(margin.line, margin.column), why_not_data(margin.text));
    values.put(position, cell, margin.line, margin.column);
  };
  for (std::size_t column = first_column; column < width && !layout.task_names; ++column)
    put(column, top[column]);
  for (std::size_t row = 1; row < left.size() && !layout.agent_names; ++row) put(row * width, left[row]);

  auto tasks = names_of(source, layout.task_names ? Margins(top).subspan(first_column) : Margins(), "task");
  auto agents = names_of(source, layout.agent_names ? Margins(left).subspan(first_row) : Margins(), "agent");
  return values
      .matrix(first_row * width + first_column, static_cast<Index>(left.size() - first_row),
              static_cast<Index>(width - first_column), width)
      .with_names(std::move(agents), std::move(tasks));
}

}  // namespace allotter::io
