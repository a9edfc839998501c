#include "app/pairs/matrix/matrix_shape.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <ranges>

#include "app/pairs/sheet/line_roles.hpp"
#include "app/pairs/sheet/matrix_header.hpp"
#include "io/table/totals.hpp"
#include "io/table/words.hpp"

namespace allotter::app {
namespace {

class ColumnSorter {
 public:
  ColumnSorter(const Rows& rows, const PairFormat& format, std::vector<const Row*> body, MatrixShape& shape)
      : rows_(rows),
        source_(rows.source()),
        format_(format),
        shape_(shape),
        titles_(shape.titles),
        side_(format.transpose ? Side::agents : Side::tasks) {
    const Row* first_row = body.empty() ? nullptr : body[0];
    std::erase_if(body, [&](const Row* row) {
      const std::string_view name = row->cells[first_filled(*row)];
      const auto is_fact = [&](const FactKind& kind) {
        return kind.side == side_ && kind.titles_line(source_, name);
      };
      return filled_cells(*row) == 1 || totals_label(name) == TotalsLabel::certain ||
             (row != first_row && totals_label(name) == TotalsLabel::possible) ||
             std::ranges::any_of(format.facts, is_fact) || source_.understanding().ignore.has(name);
    });
    profiles_ = profiles_of(source_, body, titles_.size());
  }

  /// For a first row that may be values: all columns are read.
  void take_all(std::vector<std::size_t> columns) {
    shape_.names = NameColumns(columns[0]);
    shape_.columns = columns;
    columns.erase(columns.begin());
    choose_notation(columns);
  }

  void sort_out(std::vector<std::size_t> columns) {
    std::erase_if(columns, [&](std::size_t at) { return columns.size() > 1 && is_ignored(at); });
    if (columns.empty()) source_.fail("", "`ignore` leaves no column");
    drop_side_block(columns);
    if (has_no_names(columns)) {
      shape_.has_no_names = true;
      return take_all(columns);
    }
    const NameColumns& names = shape_.names =
        NameColumns(source_, titles_, profiles_, columns, kind_of(other_side(side_)));
    std::erase_if(columns, [&](std::size_t at) {
      return at == names.name || at == names.second || takes_label(at) || is_aside(at);
    });
    keep_grid(columns);
    require_worths(columns);
    drop_figures_among_marks(columns);
    choose_notation(columns);
    std::erase_if(columns, [&](std::size_t at) { return holds_no_values(at); });
    require_one_unit(columns);
    require_one_unit_in_titles(columns);
    require_ranks_from_one(columns);
    require_one_block(columns);
    require_no_list(columns);
    shape_.least_width = std::max({names.name, names.second.value_or(0)}) + 1;
    for (const std::size_t at : columns)
      shape_.least_width = std::max(*shape_.least_width, titles_[at].empty() ? 0 : at + 1);
    shape_.columns = columns;
    shape_.columns.insert(shape_.columns.begin(), names.name);
    if (left_out_.empty()) return;
    source_.note_omission(fmt::format("{} held no costs or gains, and {} left out{}", in_words(left_out_),
                                      left_out_.size() > 1 ? "were" : "was",
                                      has_dropped_numbers_ ? "; `keep` reads a column anyway" : ""));
  }

 private:
  /// A scale in words has no more steps than this. A column with more is free text.
  static constexpr std::size_t kLongestScale = 7;

  [[nodiscard]] std::string called(std::size_t at) const {
    return titles_[at].empty() ? fmt::format("column {}", at + 1) : quote(titles_[at]);
  }
  [[nodiscard]] std::string title_or_place(std::size_t at) const {
    return io::title_or_place(titles_[at], at);
  }
  [[nodiscard]] bool is_kept(std::size_t at) const {
    return source_.understanding().keep.has(title_or_place(at));
  }
  [[nodiscard]] bool is_blank(std::size_t at) const {
    return titles_[at].empty() && profiles_[at].filled == 0;
  }
  [[nodiscard]] bool is_fact(std::size_t at) const {
    return std::ranges::any_of(format_.facts,
                               [&](const FactKind& kind) { return kind.titles_line(source_, titles_[at]); });
  }

  [[nodiscard]] bool is_ignored(std::size_t at) const {
    if (!source_.understanding().ignore.has(title_or_place(at))) return false;
    source_.assign(source_.column_place(at), titles_[at], "ignored");
    return true;
  }

  bool leave_out(std::size_t at, std::string_view role) {
    if (is_kept(at)) return false;
    source_.assign(source_.column_place(at), titles_[at], fmt::format("{}, not read", role));
    left_out_.push_back(called(at));
    shape_.leftovers.add(at, titles_[at]);
    has_dropped_numbers_ = has_dropped_numbers_ || profiles_[at].numbers > 0;
    return true;
  }

  /// The first column repeats a few numbers, as most of the others do, so it holds values too.
  [[nodiscard]] bool has_no_names(const std::vector<std::size_t>& columns) const {
    const Profile& first = profiles_[columns[0]];
    const auto is_alike = [&](std::size_t at) {
      const Profile& held = profiles_[at];
      return held.words == 0 && 2 * held.different <= held.filled &&
             std::ranges::find_first_of(held.cells, first.cells) != held.cells.end();
    };
    return !format_.names && columns.size() > 3 && first.numbers > 0 && is_alike(columns[0]) &&
           !means(titles_[columns[0]], "agent") && std::ranges::all_of(columns, is_alike);
  }

  /// Past an empty column, a block that begins with names of its own or has a missing title is another table.
  void drop_side_block(std::vector<std::size_t>& columns) {
    const auto has_values = [&](std::size_t at) { return profiles_[at].has_values(); };
    for (auto gap = std::ranges::find_if(columns, has_values);
         (gap = std::find_if(gap, columns.end(), [&](std::size_t at) { return is_blank(at); })) !=
         columns.end();
         ++gap) {
      if (gap + 1 == columns.end() || is_blank(gap[1])) continue;
      const Profile& first = profiles_[gap[1]];
      const bool has_own_names =
          first.is_text() && !means(titles_[gap[1]], "remark") && !is_fact(gap[1]) &&
          std::any_of(columns.begin(), gap, [&](std::size_t at) { return profiles_[at].is_text(); });
      if (!has_own_names && !titles_[gap[1]].ends_with(':')) continue;
      columns.erase(
          std::remove_if(gap, columns.end(),
                         [&](std::size_t at) { return is_blank(at) || leave_out(at, "another table"); }),
          columns.end());
      return;
    }
  }

  bool takes_label(std::size_t at) {
    for (const FactKind& kind : format_.facts) {
      if (kind.holds != Holds::anything || kind.side == side_ || !kind.titles_line(source_, titles_[at]) ||
          is_kept(at))
        continue;
      if (std::ranges::any_of(shape_.labels,
                              [&](const auto& label) { return label.first.role == kind.role; }))
        source_.fail(source_.column_place(at),
                     fmt::format("there are two columns for the {}; leave one out with `ignore`", kind.role));
      shape_.labels.emplace_back(kind, at);
      note_fact(source_, source_.column_place(at), titles_[at], kind);
      return true;
    }
    return false;
  }

  bool is_aside(std::size_t at) {
    source_.poll_now_and_then();
    if (format_.has_places && profiles_[at].numbers > 0 && !means(titles_[at], "id")) return false;
    const Profile& held = profiles_[at];
    const Title title(titles_[at]);
    if (title.means("remark") && (held.numbers == 0 || held.texts > 0)) return leave_out(at, "remarks");
    const auto is_figure = [](const std::string& cell) { return Rows::kind_of(cell) != Cell::Kind::word; };
    const auto is_code = [](const std::string& cell) {
      return cell.size() < 4 && cell.back() >= 'A' && cell.back() <= 'Z' && !may_be_value(cell);
    };
    const bool is_past_titles =
        held.filled > 0 && std::all_of(titles_.begin() + static_cast<std::ptrdiff_t>(at), titles_.end(),
                                       std::mem_fn(&std::string::empty));
    if (is_past_titles && held.marks + held.times == 0 && std::ranges::none_of(held.cells, is_figure))
      return leave_out(at, "remarks");
    if (held.different > 1 && held.texts == 0 && held.given == 0 && std::ranges::all_of(held.cells, is_code))
      return leave_out(at, "codes");
    const bool is_before_names = at < shape_.names.name;
    if (held.is_sequence ? title.means("serial") || is_before_names
                         : title.means("serial") && is_before_names)
      return leave_out(at, "row numbers");
    if (title.means("id") || (at == shape_.names.identifier && at < shape_.names.name))
      return leave_out(at, "an identifier");
    if (held.numbers == 0 && (title.means("timestamp") || title.means("email") || title.means("name") ||
                              (title.means("label") && held.words > held.marks + held.times)))
      return leave_out(at, "text");
    return describes_member(title, other_side(side_)) && !is_fact(at) &&
           leave_out(at, fmt::format("about the {}", kind_of(other_side(side_))));
  }

  /// A form's grid titles its columns "Question [Task]" or "Question - Task". Its other questions are no
  /// tasks.
  void keep_grid(std::vector<std::size_t>& columns) {
    const auto question = [&](std::size_t at) {
      const std::string_view title = titles_[at];
      const std::size_t open = title.ends_with(']') ? title.find('[') : title.find(" - ");
      return open == std::string_view::npos ? "" : title.substr(0, open + (title.ends_with(']') ? 1 : 3));
    };
    const auto first = std::ranges::find_if(columns, [&](std::size_t at) { return !question(at).empty(); });
    if (first == columns.end() || first + 1 == columns.end() || question(first[1]) != question(*first))
      return;
    const std::string asked(question(*first));
    const bool has_other_grid = std::ranges::any_of(
        columns, [&](std::size_t at) { return !question(at).empty() && question(at) != asked; });
    if (has_other_grid || (!asked.ends_with('[') && !shape_.names.timestamp) ||
        !(shape_.names.timestamp || Title(asked).mentions("choice") || Title(asked).mentions("value")))
      return;
    shape_.asks_for_ranks = Title(asked).mentions("ranking");
    std::erase_if(columns, [&](std::size_t at) {
      return question(at).empty() && !is_fact(at) && !is_blank(at) && leave_out(at, "another question");
    });
    for (const std::size_t at : columns) {
      if (question(at).empty()) continue;
      const std::string name(trimmed(
          std::string_view(titles_[at])
              .substr(asked.size(), titles_[at].size() - asked.size() - (asked.ends_with('[') ? 1 : 0))));
      source_.add_alias(titles_[at], name);
      titles_[at] = name;
    }
  }

  /// A column that shares its words with another, or mixes them with yes and no, rates the pairs in words.
  void require_worths(const std::vector<std::size_t>& columns) const {
    std::map<std::string_view, std::size_t> uses;
    std::size_t numeric = 0;
    for (const std::size_t at : columns) {
      const Profile& held = profiles_[at];
      numeric += held.numbers + held.times > 0 && !is_fact(at) ? 1 : 0;
      for (const std::string& cell :
           held.texts > 0 ? std::span(held.cells) : std::span<const std::string>()) {
        if (!may_be_value(cell) && !given_worth(source_, cell)) ++uses[cell];
      }
    }
    std::vector<std::size_t> worded;
    std::size_t marked = 0;
    for (const std::size_t at : columns) {
      const Profile& held = profiles_[at];
      const auto is_shared = [&](const std::string& cell) {
        return uses.contains(cell) && uses.at(cell) > 1;
      };
      const bool has_marks = held.marks + held.given > 0;
      if (held.numbers + held.times > 0 || (held.texts == 0 && !has_marks)) continue;
      if (held.texts == 0) ++marked;
      if (held.texts > 0 &&
          (std::ranges::any_of(held.cells, is_shared) || (has_marks && held.different <= kLongestScale)))
        worded.push_back(at);
    }
    if (worded.empty() || worded.size() + marked <= std::max<std::size_t>(numeric, 1)) return;
    Names words;
    for (const std::size_t at : worded) {
      for (const std::string& cell : profiles_[at].cells) {
        if (uses.contains(cell)) words.add(cell);
      }
    }
    refuse_words(source_, source_.column_place(worded[0]), words.all());
  }

  /// Where most columns say yes or no, one of numbers or of times is about the agent. One of 1 and 0 may not
  /// be.
  void drop_figures_among_marks(std::vector<std::size_t>& columns) {
    const auto is_marked = [&](std::size_t at) {
      const Profile& held = profiles_[at];
      return held.numbers + held.times == 0 && !held.is_text() && held.marks + held.given > 0;
    };
    const auto holds_figures = [&](std::size_t at) {
      const Profile& held = profiles_[at];
      return held.numbers + held.times > 0 && !is_fact(at) && totals_label(titles_[at]) == TotalsLabel::none;
    };
    const auto marked = std::ranges::count_if(columns, is_marked);
    const bool has_ticks = std::ranges::any_of(columns, [&](std::size_t at) {
      return is_marked(at) && profiles_[at].ticks + profiles_[at].given > 0;
    });
    if (!has_ticks || marked < 3 || marked < 2 * std::ranges::count_if(columns, holds_figures) ||
        std::ranges::any_of(columns, [&](std::size_t at) { return holds_figures(at) && is_kept(at); }))
      return;
    std::erase_if(columns, [&](std::size_t at) {
      if (!holds_figures(at)) return false;
      if (std::ranges::all_of(profiles_[at].cells,
                              [](const std::string& cell) { return cell == "0" || cell == "1"; }))
        source_.fail(
            source_.column_place(at),
            fmt::format("{0} holds numbers, but most columns say yes or no; give `ignore={1}` to read "
                        "those, or `keep={1}` to read this",
                        called(at), printable(titles_[at])));
      return leave_out(at, "numbers among marks");
    });
  }

  void choose_notation(const std::vector<std::size_t>& columns) {
    std::vector<std::size_t> numeric;
    Profile& all = shape_.notation.sample;
    for (const std::size_t at : columns) {
      const Profile& held = profiles_[at];
      if (held.is_text() ||
          (held.numbers > 0 && (is_fact(at) || totals_label(titles_[at]) != TotalsLabel::none)))
        continue;
      if (held.numbers > 0 && held.times == 0) numeric.push_back(at);
      all += held;
    }
    if (all.laps > 0 || (numeric.empty() && all.times > all.numbers)) {
      shape_.notation.kind = Notation::Kind::times;
    } else if (all.times + all.numbers == 0 &&
               (all.ticks + all.given > 0 || (all.crosses > 0 && source_.understanding().keep.has("x")))) {
      shape_.notation.kind = Notation::Kind::marks;
    }
  }

  bool holds_no_values(std::size_t at) {
    const Profile& held = profiles_[at];
    const bool is_flag = held.is_marks() && shape_.notation.kind != Notation::Kind::marks &&
                         held.filled == held.words && held.ticks > 0 && held.given == 0;
    if (!(held.is_text() || held.is_dates() || is_flag) || !leave_out(at, held.is_dates() ? "dates" : "text"))
      return false;
    shape_.valueless.push_back(at);
    return true;
  }

  void require_one_unit_in_titles(const std::vector<std::size_t>& columns) const {
    std::optional<std::size_t> first;
    const auto unit_of = [&](std::size_t at) { return unit_called(in_brackets(titles_[at])); };
    for (const std::size_t at : columns) {
      // One letter in brackets, as in "Relay (W)", is seldom a unit, unless it is hours.
      if (!unit_of(at) || (in_brackets(titles_[at]).size() < 2 && unit_of(at) != kHours) || is_fact(at) ||
          is_kept(at) || totals_label(titles_[at]) != TotalsLabel::none)
        continue;
      if (first && unit_of(at) != unit_of(*first))
        refuse_in_doubt(
            source_, source_.column_place(at), titles_[at],
            fmt::format("is in {}, and {} in {}", unit_of(at)->name, called(*first), unit_of(*first)->name),
            side_);
      first = first.value_or(at);
    }
  }

  /// Where a form asks for ranks, 0 is often what a task gets that was not ranked.
  void require_ranks_from_one(const std::vector<std::size_t>& columns) const {
    if (!shape_.asks_for_ranks || given_worth(source_, "0")) return;
    for (const std::size_t at : columns) {
      if (!is_fact(at) && std::ranges::count(profiles_[at].cells, "0") > 0)
        source_.fail(source_.column_place(at),
                     "a rank of 0 could be the best, or mean that the task was not ranked; say `values=0=0` "
                     "or `values=0=x`");
    }
  }

  /// One column of money or percentages among plain numbers, or the reverse, measures something else.
  void require_one_unit(const std::vector<std::size_t>& columns) const {
    std::array<std::vector<std::size_t>, 2> by_unit;
    for (const std::size_t at : columns) {
      const Profile& held = profiles_[at];
      if (held.numbers < 2 || is_fact(at) || is_kept(at) || totals_label(titles_[at]) != TotalsLabel::none)
        continue;
      if (held.with_unit != 0 && held.with_unit != held.numbers) return;
      by_unit.at(held.with_unit == 0 ? 0 : 1).push_back(at);
    }
    const auto [few, many] = std::ranges::minmax(by_unit[0], by_unit[1], {}, &std::vector<std::size_t>::size);
    if (few.size() == 1 && many.size() > 1 && !rows_.holds_chances())
      refuse_in_doubt(source_, source_.column_place(few[0]), title_or_place(few[0]),
                      "is in another unit than the other columns", side_);
  }

  /// A column of numbers among the names and other text, apart from all the rest, is likely about the agent.
  void require_one_block(std::vector<std::size_t> columns) const {
    std::erase_if(columns, [&](std::size_t at) { return is_fact(at) || is_blank(at); });
    const auto is_text = [&](std::size_t at) {
      return profiles_[at].is_text() && !means(titles_[at], "remark");
    };
    const auto has_text_between = [&](std::size_t one, std::size_t next) {
      return std::ranges::any_of(std::views::iota(one + 1, next), is_text);
    };
    if (format_.has_places || columns.size() < 3 || is_kept(columns[0]) ||
        Title(titles_[columns[0]]).is_numbered())
      return;
    if (has_text_between(columns[0], columns[1]) && !has_text_between(columns[1], columns.back()))
      refuse_in_doubt(source_, source_.column_place(columns[0]), title_or_place(columns[0]),
                      "stands among the columns of text", side_);
  }

  /// One column of numbers, beside names that repeat, is more likely the value of a pair than the only task.
  void require_no_list(const std::vector<std::size_t>& columns) const {
    const auto repeating = std::ranges::count_if(shape_.valueless, [&](std::size_t at) {
      return profiles_[at].is_text() && !profiles_[at].is_distinct();
    });
    const auto is_task = [&](std::size_t at) { return !is_blank(at) && !is_fact(at); };
    if (std::ranges::count_if(columns, is_task) != 1 || format_.format == "matrix") return;
    const std::size_t only = *std::ranges::find_if(columns, is_task);
    if (!shape_.valueless.empty() && !is_kept(only))
      source_.doubt({title_or_place(only), fmt::format("the only {}", kind_of(side_))});
    if (repeating < 2) return;
    source_.fail(
        "",
        "only one column holds numbers, so each row may be a pair; say `format=matrix`, or `format=list` "
        "with `columns=agent=TITLE,task=TITLE,value=TITLE`");
  }

  const Rows& rows_;
  const Source& source_;
  const PairFormat& format_;
  MatrixShape& shape_;
  std::vector<std::string>& titles_;
  /// Whom the columns of values stand for.
  Side side_;
  std::vector<Profile> profiles_;
  std::vector<std::string> left_out_;
  bool has_dropped_numbers_ = false;
};

}  // namespace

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
