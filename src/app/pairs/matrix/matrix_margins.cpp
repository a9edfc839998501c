#include "app/pairs/matrix/matrix_margins.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <unordered_set>

#include "io/table/words.hpp"

namespace allotter::app {
namespace {

using Margins = std::span<const Margin>;

bool is_word(const Margin& cell) {
  return Rows::kind_of(cell.text) == Cell::Kind::word && !is_mark(cell.text, "missing mark");
}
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

/// Whole numbers that rise, as numbered rooms or machines do.
struct Numbering {
  explicit Numbering(Margins cells) : are_ids(could_be_ids(cells)) {
    if (!are_ids) return;
    const auto number = [](const Margin& cell) { return parse_cell(cell.text).real; };
    least = number(std::ranges::min(cells, {}, number));
    greatest = number(std::ranges::max(cells, {}, number));
    rises = std::ranges::is_sorted(cells, {}, number);
    is_run = rises && cells.size() > 2 && greatest - least + 1 == static_cast<double>(cells.size());
  }

  /// No value comes near them.
  [[nodiscard]] bool stands_apart(const Interior& values) const {
    return are_ids &&
           (least > 2 * values.greatest || (values.has_fractions && values.greatest <= 1 && greatest > 1));
  }

  bool are_ids;
  bool rises = false;
  bool is_run = false;
  double least = 0;
  double greatest = 0;
};

/// The first row is numbers, and the first column may be.
std::optional<Layout> numbered_layout(const Source& source, const Margin& corner, Margins top, Margins left,
                                      const Interior& values) {
  const Numbering across(top);
  const Numbering down(left);
  const auto taken = [&](std::string_view why) {
    source.note(fmt::format("{} was taken for names, since {}; if it holds values, give `names={}`",
                            source.place(corner.line), why, are_names(left) ? "agents" : "none"));
    return Layout{true, true};
  };
  if (std::ranges::all_of(top, &Margin::is_quoted) && std::ranges::all_of(left, &Margin::is_quoted) &&
      !values.has_quoted_cells && !is_figure(corner))
    return taken("only the margins are in quotes");
  const bool is_open_corner =
      corner.text.empty() && across.are_ids && down.are_ids && !values.has_empty_cells;
  if (is_open_corner &&
      ((across.is_run && down.is_run) || (across.stands_apart(values) && down.stands_apart(values)) ||
       ((across.is_run || down.is_run) && values.has_fractions)))
    return taken("the corner is empty and the margins are numbered");
  if (may_be_corner_title(corner.text) && (across.rises || across.stands_apart(values)) &&
      (are_names(left) || down.are_ids))
    return taken(fmt::format("it begins with {}", quote(corner.text)));
  const bool is_numbered = across.is_run ? top.size() == left.size() || across.least > values.greatest
                                         : top.size() > 2 && across.stands_apart(values);
  if ((is_word(corner) && is_numbered) || (is_open_corner && top.size() > 2 && left.size() > 2 &&
                                           ((across.rises && down.rises) || across.is_run || down.is_run))) {
    source.fail(source.place(corner.line),
                "this row could be the tasks' names or an agent's values; say which with `names=both`, "
                "agents or none");
  }
  return std::nullopt;
}

/// The first row is words, and the first column is whole numbers.
bool has_numbered_agents(const Source& source, const Margin& corner, Margins left, const Interior& values) {
  const Numbering down(left);
  // Among a few small numbers, such as ranks, 1, 2, 3 can come by chance.
  const bool is_unlike_values =
      down.is_run && (left.size() > 5 || values.has_fractions || values.greatest > 2 * down.greatest);
  constexpr double kFarApart = 1000;
  const bool are_stamps =
      down.rises && left.size() > 2 && values.greatest > 0 && down.least > kFarApart * values.greatest;
  if ((is_unlike_values || are_stamps) && !Title(corner.text).is_numbered()) {
    source.note(
        fmt::format("{} counts up, so it was taken to name the agents; if it is a task, give `names=tasks`",
                    quote(corner.text)));
    return true;
  }
  source.note(fmt::format("{} was taken to be a task; if its numbers name the agents, give `names=both`",
                          quote(corner.text)));
  return false;
}

Layout layout_of(const Source& source, const Margin& corner, Margins top, Margins left,
                 const std::function<Interior()>& interior) {
  const bool titles_names = corner.text.empty() || is_corner_title(corner.text);
  // Beside a number in the corner, a lone word is a typing error.
  const bool numeric_corner = is_figure(corner);
  const bool has_top = are_names(top) && !(numeric_corner && std::ranges::count_if(top, is_word) == 1);
  const bool has_left = are_names(left) && !(numeric_corner && std::ranges::count_if(left, is_word) == 1);
  if (has_top)
    return {true, has_left || titles_names ||
                      (could_be_ids(left) && has_numbered_agents(source, corner, left, interior()))};
  if (has_left && titles_names) return {true, true};
  if (is_corner_title(corner.text)) return {true, !top.empty()};
  if (!numeric_corner && !top.empty() && !left.empty() && std::ranges::all_of(top, is_figure)) {
    if (const auto layout = numbered_layout(source, corner, top, left, interior())) return *layout;
  }
  if (has_left && (!counts_up(top) || top.size() != left.size())) return {false, true};
  if (has_left || (!numeric_corner && counts_up(top) && counts_up(left))) {
    source.fail(
        source.place(corner.line),
        "this row counts up, so it could be names or values; say which with `names=both`, agents or none");
  }
  return {top.empty() && is_word(corner), left.empty() && !top.empty() && is_word(corner)};
}

/// Past the corner, and without the empty lines, unless there are no others. They are copied to `kept` only
/// if some are left out.
Margins telling_cells(Margins cells, std::vector<Margin>& kept) {
  const auto tells = [](const Margin& cell) { return !cell.text.empty() || !cell.is_line_empty; };
  cells = cells.subspan(1);
  if (!std::ranges::all_of(cells, tells)) std::ranges::copy_if(cells, std::back_inserter(kept), tells);
  return kept.empty() ? cells : kept;
}

}  // namespace

Layout detect_layout(const Source& source, Margins top, Margins left,
                     const std::function<Interior()>& interior) {
  std::vector<Margin> kept_top;
  std::vector<Margin> kept_left;
  return layout_of(source, top[0], telling_cells(top, kept_top), telling_cells(left, kept_left), interior);
}

}  // namespace allotter::app
