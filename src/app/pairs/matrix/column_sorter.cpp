#include "app/pairs/matrix/column_sorter.hpp"

#include <functional>

#include "app/pairs/sheet/line_roles.hpp"
#include "io/table/totals.hpp"

namespace allotter::app {

ColumnSorter::ColumnSorter(const Rows& rows, const PairFormat& format, std::vector<const Row*> body,
                           MatrixShape& shape)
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

void ColumnSorter::take_all(std::vector<std::size_t> columns) {
  shape_.names = NameColumns(columns[0]);
  shape_.columns = columns;
  columns.erase(columns.begin());
  choose_notation(columns);
}

void ColumnSorter::sort_out(std::vector<std::size_t> columns) {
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

bool ColumnSorter::is_ignored(std::size_t at) const {
  if (!source_.understanding().ignore.has(title_or_place(at))) return false;
  source_.assign(source_.column_place(at), titles_[at], "ignored");
  return true;
}

bool ColumnSorter::leave_out(std::size_t at, std::string_view role) {
  if (is_kept(at)) return false;
  source_.assign(source_.column_place(at), titles_[at], fmt::format("{}, not read", role));
  left_out_.push_back(called(at));
  shape_.leftovers.add(at, titles_[at]);
  has_dropped_numbers_ = has_dropped_numbers_ || profiles_[at].numbers > 0;
  return true;
}

bool ColumnSorter::has_no_names(const std::vector<std::size_t>& columns) const {
  const Profile& first = profiles_[columns[0]];
  const auto is_alike = [&](std::size_t at) {
    const Profile& held = profiles_[at];
    return held.words == 0 && 2 * held.different <= held.filled &&
           std::ranges::find_first_of(held.cells, first.cells) != held.cells.end();
  };
  return !format_.names && columns.size() > 3 && first.numbers > 0 && is_alike(columns[0]) &&
         !means(titles_[columns[0]], "agent") && std::ranges::all_of(columns, is_alike);
}

void ColumnSorter::drop_side_block(std::vector<std::size_t>& columns) {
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

bool ColumnSorter::takes_label(std::size_t at) {
  for (const FactKind& kind : format_.facts) {
    if (kind.holds != Holds::anything || kind.side == side_ || !kind.titles_line(source_, titles_[at]) ||
        is_kept(at))
      continue;
    if (std::ranges::any_of(shape_.labels, [&](const auto& label) { return label.first.role == kind.role; }))
      source_.fail(source_.column_place(at),
                   fmt::format("there are two columns for the {}; leave one out with `ignore`", kind.role));
    shape_.labels.emplace_back(kind, at);
    note_fact(source_, source_.column_place(at), titles_[at], kind);
    return true;
  }
  return false;
}

bool ColumnSorter::is_aside(std::size_t at) {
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
  if (held.is_sequence ? title.means("serial") || is_before_names : title.means("serial") && is_before_names)
    return leave_out(at, "row numbers");
  if (title.means("id") || (at == shape_.names.identifier && at < shape_.names.name))
    return leave_out(at, "an identifier");
  if (held.numbers == 0 && (title.means("timestamp") || title.means("email") || title.means("name") ||
                            (title.means("label") && held.words > held.marks + held.times)))
    return leave_out(at, "text");
  return describes_member(title, other_side(side_)) && !is_fact(at) &&
         leave_out(at, fmt::format("about the {}", kind_of(other_side(side_))));
}

void ColumnSorter::keep_grid(std::vector<std::size_t>& columns) {
  const auto question = [&](std::size_t at) {
    const std::string_view title = titles_[at];
    const std::size_t open = title.ends_with(']') ? title.find('[') : title.find(" - ");
    return open == std::string_view::npos ? "" : title.substr(0, open + (title.ends_with(']') ? 1 : 3));
  };
  const auto first = std::ranges::find_if(columns, [&](std::size_t at) { return !question(at).empty(); });
  if (first == columns.end() || first + 1 == columns.end() || question(first[1]) != question(*first)) return;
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

}  // namespace allotter::app
