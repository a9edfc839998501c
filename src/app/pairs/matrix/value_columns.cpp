// Of the columns that are neither names nor asides: which hold the values, and how those are written.

#include <map>
#include <ranges>

#include "app/pairs/matrix/column_sorter.hpp"
#include "app/pairs/sheet/line_roles.hpp"
#include "io/table/totals.hpp"

namespace allotter::app {

void ColumnSorter::require_worths(const std::vector<std::size_t>& columns) const {
  std::map<std::string_view, std::size_t> uses;
  std::size_t numeric = 0;
  for (const std::size_t at : columns) {
    const Profile& held = profiles_[at];
    numeric += held.numbers + held.times > 0 && !is_fact(at) ? 1 : 0;
    for (const std::string& cell : held.texts > 0 ? std::span(held.cells) : std::span<const std::string>()) {
      if (!may_be_value(cell) && !given_worth(source_, cell)) ++uses[cell];
    }
  }
  std::vector<std::size_t> worded;
  std::size_t marked = 0;
  for (const std::size_t at : columns) {
    const Profile& held = profiles_[at];
    const auto is_shared = [&](const std::string& cell) { return uses.contains(cell) && uses.at(cell) > 1; };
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

void ColumnSorter::drop_figures_among_marks(std::vector<std::size_t>& columns) {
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
      source_.fail(source_.column_place(at),
                   fmt::format("{0} holds numbers, but most columns say yes or no; give `ignore={1}` to read "
                               "those, or `keep={1}` to read this",
                               called(at), printable(titles_[at])));
    return leave_out(at, "numbers among marks");
  });
}

void ColumnSorter::choose_notation(const std::vector<std::size_t>& columns) {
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

bool ColumnSorter::holds_no_values(std::size_t at) {
  const Profile& held = profiles_[at];
  const bool is_flag = held.is_marks() && shape_.notation.kind != Notation::Kind::marks &&
                       held.filled == held.words && held.ticks > 0 && held.given == 0;
  if (!(held.is_text() || held.is_dates() || is_flag) || !leave_out(at, held.is_dates() ? "dates" : "text"))
    return false;
  shape_.valueless.push_back(at);
  return true;
}

void ColumnSorter::require_one_unit_in_titles(const std::vector<std::size_t>& columns) const {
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

void ColumnSorter::require_ranks_from_one(const std::vector<std::size_t>& columns) const {
  if (!shape_.asks_for_ranks || given_worth(source_, "0")) return;
  for (const std::size_t at : columns) {
    if (!is_fact(at) && std::ranges::count(profiles_[at].cells, "0") > 0)
      source_.fail(source_.column_place(at),
                   "a rank of 0 could be the best, or mean that the task was not ranked; say `values=0=0` "
                   "or `values=0=x`");
  }
}

void ColumnSorter::require_one_unit(const std::vector<std::size_t>& columns) const {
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

void ColumnSorter::require_one_block(std::vector<std::size_t> columns) const {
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

void ColumnSorter::require_no_list(const std::vector<std::size_t>& columns) const {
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

}  // namespace allotter::app
