#include "app/pairs/lists/choice_layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <ranges>
#include <set>
#include <utility>

#include "app/pairs/lists/task_lists.hpp"
#include "app/pairs/sheet/line_roles.hpp"
#include "io/roles/leftovers.hpp"

namespace allotter::app {
namespace {

/// Under titles such as "Choice 1", numbers name projects if people share them, and few name one twice.
bool are_costs(const Source& source, const Row& header, Body body, const std::vector<ChoiceColumn>& columns) {
  std::size_t repeating = 0;
  std::size_t numbers = 0;
  bool has_fractions = false;
  std::set<double> all;
  for (const Row* row : body) {
    std::set<double> seen;
    const std::size_t before = numbers;
    for (const auto& [at, rank, separator, prefix] : columns) {
      const Cell cell = parse_cell(cell_at(*row, at));
      if (!Cell{Rows::kind_of(cell_at(*row, at))}.is_number()) continue;
      if (!cell.is_number()) return true;
      has_fractions = has_fractions || cell.real != std::floor(cell.real);
      seen.insert(cell.real);
      ++numbers;
    }
    repeating += static_cast<std::size_t>(seen.size() < numbers - before);
    all.merge(seen);
  }
  if (numbers == 0) return false;
  const bool may_be_choices = 2 * repeating <= body.size();
  const bool are_shared = 4 * all.size() <= 3 * numbers || *all.rbegin() <= static_cast<double>(numbers);
  if (may_be_choices && are_shared && !has_fractions) return false;
  if (may_be_choices && 3 * all.size() <= 2 * numbers)
    source.fail(source.place(header.line),
                "the numbers could be costs or the names of tasks; say `format=matrix` or `format=choices`");
  source.note_omission(
      fmt::format("the numbers under {} were taken as costs; if they name tasks, give `format=choices`",
                  quote(header.cells[columns[0].at])));
  return true;
}

bool is_text(std::string_view cell) { return Rows::kind_of(cell) == Cell::Kind::word; }

/// A first row with no title, most of whose cells come again further down.
bool looks_like_answer(const Row& first, Body body, bool is_told) {
  std::set<std::string_view> later;
  for (const Row* row : body) later.insert(row->cells.begin() + 1, row->cells.end());
  later.erase("");
  const auto recurring = std::ranges::count_if(first.cells | std::views::drop(1),
                                               [&](std::string_view cell) { return later.contains(cell); });
  const auto is_title = [](std::string_view cell) {
    return is_corner_title(cell) || may_be_corner_title(cell) || is_about_person(cell);
  };
  const bool has_recurring_name =
      is_told && std::ranges::any_of(first.cells | std::views::drop(1), [&](std::string_view cell) {
        return later.contains(cell) && !may_be_value(cell);
      });
  const bool has_address = std::ranges::any_of(first.cells, [](std::string_view cell) {
    return cell.find('@') != std::string_view::npos && cell.find(' ') == std::string_view::npos;
  });
  return !first.cells[0].empty() && !is_title(first.cells[0]) &&
         (has_address || has_recurring_name ||
          2 * static_cast<std::size_t>(recurring) + 1 >= filled_cells(first)) &&
         std::ranges::none_of(first.cells,
                              [](std::string_view cell) { return rank_in_title(cell).has_value(); });
}

class ChoiceFinder {
 public:
  ChoiceFinder(const Source& source, const PairFormat& format, const Row& first, Body body, bool has_header)
      : source_(source), format_(format), header_(first), body_(body), is_told_(format.format == "choices") {
    // Lists of choices may differ in length, and run on past the titles.
    std::size_t width = first.cells.size();
    for (const Row* row : is_told_ || !has_header ? body : Body()) width = std::max(width, row->cells.size());
    layout_ = {has_header ? first.line : 0, std::vector<std::string>(width),
               profiles_of(source, body, width)};
    if (has_header) std::ranges::copy(first.cells, layout_.titles.begin());
    for (std::size_t at = 0; at < width; ++at) {
      if (!source.understanding().ignore.has(title_or_place(layout_.titles[at], at)))
        candidates_.push_back(at);
    }
  }

  std::optional<ChoiceLayout> find() {
    std::vector<ChoiceColumn>& columns = layout_.columns;
    find_by_titles();
    const bool is_titled = !columns.empty();
    if (!is_titled) find_lists();
    if (!is_told_ && columns.empty()) find_by_cells();
    if (is_told_ && columns.empty() && is_grid()) {
      source_.note("the titles were taken as the tasks, and the cells as their ranks");
      return std::nullopt;
    }
    if (is_told_) {
      if (is_titled && columns.back().rank > std::ssize(columns) && source_.understanding().ignore.empty())
        columns.clear();
      return layout_;
    }
    if (columns.empty() || names_columns(columns[0].at)) return std::nullopt;
    if (is_titled && (columns.size() > 1 ? are_costs(source_, header_, body_, columns)
                                         : !layout_.profiles[columns[0].at].is_text()))
      return std::nullopt;
    // "Option 1" is as likely a task with costs under it.
    if (is_titled && Title(layout_.titles[columns[0].at]).mentions("option") &&
        !layout_.profiles[columns[0].at].is_text() && !is_form())
      return std::nullopt;
    // Two columns of values that no title explains are more likely the table's own than a form's other
    // questions.
    if (columns.size() == 1 && !is_form() && columns_of_values() > 1) return std::nullopt;
    return layout_;
  }

 private:
  [[nodiscard]] bool is_form() const {
    return std::ranges::any_of(layout_.titles,
                               [](const std::string& title) { return means(title, "timestamp"); });
  }

  [[nodiscard]] std::ptrdiff_t columns_of_values() const {
    return std::ranges::count_if(candidates_, [&](std::size_t at) {
      const std::string& title = layout_.titles[at];
      const auto is_fact = [&](const FactKind& kind) { return kind.titles_line(source_, title); };
      return layout_.profiles[at].has_values() && !layout_.profiles[at].is_text() &&
             !is_about_person(title) && !means(title, "ranking") && at != candidates_[0] &&
             std::ranges::none_of(format_.facts, is_fact);
    });
  }

  /// A column before this one, or one of names, has few people twice, unlike that of a list of pairs.
  [[nodiscard]] bool has_row_for_each_person(std::size_t column) const {
    return std::ranges::any_of(candidates_, [&](std::size_t at) {
      const Profile& held = layout_.profiles[at];
      return (at < column || is_corner_title(layout_.titles[at])) && at != column &&
             3 * held.different > 2 * held.filled;
    });
  }

  void find_by_titles() {
    for (const std::size_t at : candidates_) {
      if (const auto rank = rank_in_title(layout_.titles[at])) layout_.columns.push_back({at, *rank});
    }
    std::ranges::stable_sort(layout_.columns, {}, &ChoiceColumn::rank);
  }

  /// A whole ranking in one cell, as Microsoft Forms writes it, or else tick boxes.
  void find_lists() {
    std::vector<ChoiceColumn> ticks;
    bool has_asked = false;
    for (const std::size_t at : candidates_) {
      const std::string& text = layout_.titles[at];
      const Title title(text);
      if (is_about_person(text) || is_corner_title(text) || title.mentions("negation") ||
          title.mentions("together") || !has_row_for_each_person(at))
        continue;
      const TaskLists lists(layout_.profiles[at], body_, at);
      if (lists.items.empty()) continue;
      const bool asks_for_ticks = title.mentions("ability") && !title.mentions("ranking");
      const bool asks_for_order =
          title.mentions("ranking") || (title.mentions("choice") && lists.has_several_orders);
      if (!asks_for_ticks &&
          (is_told_ || (lists.has_several_orders && lists.are_whole) || (asks_for_order && lists.do_recur))) {
        layout_.columns.push_back({at, 0, lists.separator});
      } else if (asks_for_ticks || (lists.do_recur && (lists.vary_in_length || title.mentions("choice") ||
                                                       title.mentions("task")))) {
        // A question on what someone can do comes before any other list.
        if (asks_for_ticks && !std::exchange(has_asked, true)) ticks.clear();
        if (asks_for_ticks || !has_asked) ticks.push_back({at, 0, lists.separator});
      }
    }
    if (!layout_.columns.empty() || ticks.empty() || (!is_told_ && columns_of_values() > (is_form() ? 2 : 0)))
      return;
    layout_.are_ticks = true;
    layout_.columns = grid_of(ticks[0]);
    if (layout_.columns.size() == 1) layout_.columns = ticks;
    const auto is_grade = [&](const ChoiceColumn& one) { return Title(one.prefix).mentions("scale"); };
    if (std::ranges::count_if(layout_.columns, is_grade) > 1)
      source_.fail(source_.place(layout_.header_line),
                   "each column seems to list the tasks of one grade, which cannot be read; make a row for "
                   "each pair with its "
                   "grade, or keep one column with `ignore`");
  }

  [[nodiscard]] bool holds_boxes(std::size_t at, char separator,
                                 const std::set<std::string_view>& boxes) const {
    return !is_about_person(layout_.titles[at]) && !Title(layout_.titles[at]).mentions("negation") &&
           std::ranges::any_of(layout_.profiles[at].cells, [&](const std::string& cell) {
             return std::ranges::any_of(tasks_in(cell, separator), [&](std::string_view box) {
               return boxes.contains(box) && !may_be_value(box);
             });
           });
  }

  /// The columns that offer the same boxes as this one, such as the hours of each day.
  [[nodiscard]] std::vector<ChoiceColumn> grid_of(const ChoiceColumn& one) const {
    const TaskLists lists(layout_.profiles[one.at], body_, one.at);
    std::vector<ChoiceColumn> grid;
    for (const std::size_t at : candidates_) {
      const std::string& title = layout_.titles[at];
      if (at == one.at || holds_boxes(at, one.separator, lists.items))
        grid.push_back(
            {at, 0, one.separator, std::string(title.ends_with(']') ? in_brackets(title) : title) + ' '});
    }
    return grid;
  }

  /// Columns of text that share their cells, though no row has one twice, and whose titles do not speak
  /// against it.
  void find_by_cells() {
    const auto may_hold_choices = [&](std::size_t at) {
      const std::string& text = layout_.titles[at];
      const Title title(text);
      const bool is_open = text.empty() || rank_in_cell(text) ||
                           (title.is_numbered() && !title.mentions("rule") && !title.mentions("weekday")) ||
                           title.mentions("task");
      return layout_.profiles[at].is_text() && !is_about_person(text) && !title.mentions("negation") &&
             !title.mentions("together") && (is_open || title.mentions("choice")) &&
             has_row_for_each_person(at);
    };
    std::map<std::string_view, std::size_t> uses;
    std::vector<std::size_t> found;
    for (const std::size_t at : candidates_ | std::views::drop(1) | std::views::filter(may_hold_choices)) {
      found.push_back(at);
      for (const std::string& cell : layout_.profiles[at].cells) uses[cell] += may_be_value(cell) ? 0 : 1;
    }
    const auto is_shared = [&](const std::string& cell) { return uses.at(cell) > 1; };
    if (layout_.header_line > 0 || std::ranges::any_of(uses, [](const auto& use) { return use.second > 1; }))
      std::erase_if(
          found, [&](std::size_t at) { return std::ranges::none_of(layout_.profiles[at].cells, is_shared); });
    keep_first_group(found);
    const bool has_clear_titles = std::ranges::all_of(found, [&](std::size_t at) {
      return rank_in_cell(layout_.titles[at]) || Title(layout_.titles[at]).mentions("choice");
    });
    const auto has_one_twice = [&](const Row* row) {
      std::set<std::string_view> seen;
      return std::ranges::any_of(found, [&](std::size_t at) {
        return !may_be_value(cell_at(*row, at)) && !seen.insert(cell_at(*row, at)).second;
      });
    };
    const auto is_rating = [&](const auto& use) {
      return is_mark(use.first, "yes mark") || given_worth(source_, use.first) ||
             (use.second > 1 && Title(use.first).words().size() < 4 && Title(use.first).mentions("scale"));
    };
    if (found.size() < 2 || columns_of_values() > (is_form() || has_clear_titles ? 2 : 0) ||
        3 * std::ranges::count_if(body_, has_one_twice) > std::ssize(body_) ||
        3 * std::ranges::count_if(uses, is_rating) >= std::ssize(uses))
      return;
    for (const std::size_t at : found)
      layout_.columns.push_back({at, static_cast<Index>(layout_.columns.size()) + 1});
  }

  /// A form may ask for two rankings of different things. The columns of the second share no cell with the
  /// first.
  void keep_first_group(std::vector<std::size_t>& columns) const {
    const auto share = [&](std::size_t one, std::size_t other) {
      return std::ranges::any_of(layout_.profiles[one].cells, [&](const std::string& cell) {
        return !may_be_value(cell) && std::ranges::count(layout_.profiles[other].cells, cell) > 0;
      });
    };
    for (std::size_t size = 2; size + 1 < columns.size(); ++size) {
      const std::span all(columns);
      if (std::find_first_of(all.begin(), all.begin() + size, all.begin() + size, all.end(), share) ==
          all.begin() + size)
        columns.resize(size);
    }
  }

  /// Ranks stand under titles that can only be the tasks' names.
  [[nodiscard]] bool is_grid() const {
    std::size_t tasks = 0;
    double last = 0;
    for (std::size_t at = first_filled(header_) + 1; at < layout_.titles.size(); ++at) {
      const Title title(layout_.titles[at]);
      if (layout_.profiles[at].numbers == 0 || title.means("id") || describes_member(title, Side::agents))
        continue;
      const bool has_task_in_brackets = layout_.titles[at].ends_with(']');
      if (may_be_value(layout_.titles[at]) ||
          (title.is_numbered() && !title.mentions("task") && !has_task_in_brackets))
        return false;
      ++tasks;
      for (const std::string& text : layout_.profiles[at].cells) {
        if (const Cell cell = parse_cell(text); cell.is_number()) last = std::max(last, cell.real);
      }
    }
    return tasks > 1 && last <= static_cast<double>(tasks);
  }

  /// The choice is the title of another column, which then holds the real values.
  [[nodiscard]] bool names_columns(std::size_t column) const {
    const auto names_one = [&](const Row* row) {
      return !cell_at(*row, column).empty() && std::ranges::count(layout_.titles, row->cells[column]) > 0;
    };
    return 2 * std::ranges::count_if(body_, names_one) > std::ssize(body_);
  }

  const Source& source_;
  const PairFormat& format_;
  const Row& header_;
  Body body_;
  bool is_told_;
  ChoiceLayout layout_;
  /// The columns that the user does not ignore.
  std::vector<std::size_t> candidates_;
};

}  // namespace

bool is_about_person(std::string_view title) {
  const Title words(title);
  return describes_member(words, Side::agents) ||
         std::ranges::any_of(Titles{"id", "email", "timestamp", "remark", "serial", "label"},
                             [&](std::string_view one) { return words.means(one); }) ||
         (words.means("name") && !words.mentions("task"));
}

std::optional<ChoiceLayout> find_choices(Rows& rows, const PairFormat& format) {
  const bool is_told = format.format == "choices";
  if (!is_told && (format.format == "matrix" || format.format == "list" || format.names || format.transpose ||
                   rows.holds_chances()))
    return std::nullopt;
  // A matrix of numbers has one row of words, and no title of a choice.
  constexpr std::size_t kTellingRows = 12;
  std::size_t worded_rows = 0;
  for (const Row& row : rows.ahead() | std::views::take(is_told ? 0 : kTellingRows)) {
    const auto titles_choice = [](std::string_view cell) { return is_text(cell) && rank_in_title(cell); };
    if (std::ranges::any_of(row.cells | std::views::drop(1), is_text))
      worded_rows += std::ranges::any_of(row.cells, titles_choice) ? 2 : 1;
    if (worded_rows > 1) break;
  }
  if (!is_told && worded_rows < 2) return std::nullopt;
  const Head head(rows);
  const auto first = std::ranges::find_if(head.rows, [](const Row* row) { return filled_cells(*row) > 1; });
  if (first == head.rows.end())
    rows.source().fail("", "a table of choices needs a column of names, and one for each choice");
  const bool has_header =
      format.names == "both" ||
      (format.names != "agents" && !looks_like_answer(**first, {first + 1, head.rows.end()}, is_told));
  auto layout = ChoiceFinder(rows.source(), format, **first, {first + (has_header ? 1 : 0), head.rows.end()},
                             has_header)
                    .find();
  if (layout && !has_header) {
    rows.source().note(
        "the first row looks like the others, so it was taken for an answer; if it is a header, give "
        "`names=both`");
    layout->header_line = first == head.rows.begin() ? 0 : first[-1]->line;
  }
  return layout;
}

}  // namespace allotter::app
