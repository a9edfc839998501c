#include "io/table/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/base/text.hpp"
#include "io/bytes/unicode.hpp"
#include "io/table/totals.hpp"

namespace allotter::io {
namespace {

constexpr std::size_t kMostCaptions = 30;
constexpr std::size_t kMostSummedRows = 20'000;
constexpr std::string_view kIgnored = "ignored";
constexpr std::string_view kNotNeeded = "not needed";

}  // namespace

bool has_given_role(const Source& source, std::string_view cell, std::string_view role) {
  Understanding& all = source.understanding();
  const auto given = all.titles.find(role);
  const bool is_it = given != all.titles.end() &&
                     (name_key(cell) == name_key(given->second) || is_titled(cell, given->second));
  if (!all.titles.empty()) all.sought[std::string(role)] |= is_it;
  return is_it;
}

Table::Table(Source& source, std::string_view role) : rows_(source, role) {
  if (std::ranges::all_of(rows_.ahead(), [](const Row& row) { return row.cells.empty(); }))
    source.fail(source.place(1), "the file is empty");
}

Table::Table(Source& source, std::string_view role, const Titles& keys) : Table(source, role) {
  go_to_header(keys);
}

void Table::go_to_header(const Titles& keys) {
  const Source& source = rows_.source();
  const auto is_key = [&](std::string_view cell) {
    const Title title(cell);
    return std::ranges::any_of(
               keys, [&](std::string_view key) { return is_titled(cell, key) || title.means(key); }) ||
           std::ranges::any_of(source.understanding().titles,
                               [&](const auto& given) { return name_key(cell) == name_key(given.second); });
  };
  const std::deque<Row>& head = rows_.ahead();
  std::size_t header = 0;
  std::size_t best = 0;
  // Two keys make a header. So does one, above a row with a number that is no wider.
  for (std::size_t at = 0; at < std::min(head.size(), kMostCaptions) && best < 2 + 3 * 2; ++at) {
    const std::size_t filled = filled_cells(head[at]);
    const bool has_number = std::ranges::any_of(
        head[at].cells, [](std::string_view cell) { return Cell{Rows::kind_of(cell)}.is_number(); });
    if (has_number && best > 2 + 2 && filled <= filled_cells(head[header])) break;
    const std::size_t score =
        std::min<std::size_t>(filled, 2) + 3 * std::ranges::count_if(head[at].cells, is_key);
    if (score > best) header = at;
    best = std::max(best, score);
  }
  for (std::size_t at = 0; at <= header; ++at) {
    rows_.next();
    if (at < header && !rows_.is_blank())
      source.assign(source.place(rows_.line()), rows_.cells()[first_filled(rows_.row())],
                    "a caption, not read");
  }
  titles_.assign(rows_.cells().begin(), rows_.cells().end());
  width_ = least_width_ = titles_.size();
  while (least_width_ > 0 && titles_[least_width_ - 1].empty()) --least_width_;
  has_many_titles_ = filled_cells(rows_.row()) > 1;
  is_at_header_ = true;
  roles_.resize(width_);
  sums_.resize(width_);
  for (std::size_t column = 0; column < width_; ++column) {
    if (!source.understanding().ignore.has(titles_[column])) continue;
    roles_[column] = kIgnored;
    rows_.clear_cell(column);
  }
}

void Table::go_without_header(const Titles& roles) {
  roles_.assign(roles.begin(), roles.end());
  width_ = least_width_ = roles.size();
  sums_.resize(width_);
  for (std::size_t column = 0; column < width_; ++column)
    rows_.source().assign(rows_.source().column_place(column), "", roles[column]);
}

std::optional<std::size_t> Table::find(const Titles& titles, const Titles& meanings) {
  const std::string_view role = titles[0];
  const Source& source = rows_.source();
  const auto& given = source.understanding().titles;
  for (std::size_t column = 0; column < width_; ++column) {
    if (has_given_role(source, rows_.cells()[column], role)) return take(column, role);
  }
  const auto is_reserved = [&](std::size_t column) {
    return std::ranges::any_of(given, [&](const auto& other) {
      return other.first != role && name_key(other.second) == name_key(titles_[column]);
    });
  };
  if (const auto column = rows_.find_title(titles); column && !is_reserved(*column))
    return take(*column, role);
  for (const std::string_view meaning : meanings.empty() ? Titles{role} : meanings) {
    std::vector<std::size_t> found = other_columns();
    std::erase_if(found, [&](std::size_t column) {
      const Title title(titles_[column]);
      const bool has_unit = title.words().size() == 1 && title.words()[0] == role;
      return is_reserved(column) || !(has_unit || title.means(meaning));
    });
    if (found.size() == 1) return take_as(found[0], role);
    if (found.size() > 1) {
      rows_.fail(found[1],
                 fmt::format("both {0} and {1} could be the column '{2}'; say which with `columns={2}=TITLE`",
                             quote(titles_[found[0]]), quote(titles_[found[1]]), role));
    }
  }
  return std::nullopt;
}

std::size_t Table::require(const Titles& titles, const Titles& meanings) {
  if (const auto column = find(titles, meanings)) return *column;
  const auto& given = rows_.source().understanding().titles;
  std::vector<std::string> all;
  for (const std::string_view title : rows_.cells()) {
    if (!title.empty()) all.push_back(quote(title));
  }
  const auto own = given.find(titles[0]);
  rows_.fail(fmt::format("the header has no column {}; it has {}; name it with `columns={}=TITLE`",
                         quote(own != given.end() ? own->second : titles[0]), in_words(all, 8), titles[0]));
}

std::size_t Table::take(std::size_t column, std::string_view role) {
  roles_[column] = role;
  if (column < titles_.size() && !titles_[column].empty())
    rows_.source().understanding().found_titles.emplace(role, titles_[column]);
  return column;
}

std::size_t Table::take_as(std::size_t column, std::string_view role) {
  const Source& source = rows_.source();
  source.note(titles_[column].empty()
                  ? fmt::format("{} was taken as {}", source.column_place(column), quote(role))
                  : fmt::format("the column {} was taken as {}", quote(titles_[column]), quote(role)));
  return take(column, role);
}

void Table::pass_over(const Titles& titles) {
  for (const std::size_t column : other_columns()) {
    if (std::ranges::any_of(titles,
                            [&](std::string_view title) { return is_titled(titles_[column], title); }))
      roles_[column] = kNotNeeded;
  }
}

std::optional<std::size_t> Table::untitled_column(std::string_view role) {
  for (std::size_t column = 0; column < titles_.size(); ++column) {
    const auto is_filled = [&](const Row& row) {
      return column < row.cells.size() && !row.cells[column].empty();
    };
    if (roles_[column].empty() && titles_[column].empty() && std::ranges::any_of(rows_.ahead(), is_filled))
      return take(column, role);
  }
  return std::nullopt;
}

std::vector<std::size_t> Table::other_columns() const {
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < titles_.size(); ++column) {
    if (roles_[column].empty() && !titles_[column].empty()) columns.push_back(column);
  }
  return columns;
}

void Table::report_columns() {
  const Source& source = rows_.source();
  std::vector<std::string> unread;
  for (std::size_t column = 0; column < width_; ++column) {
    const auto is_filled = [&](const Row& row) {
      return column < row.cells.size() && !row.cells[column].empty() && filled_cells(row) > 1;
    };
    if (roles_[column].empty() && titles_[column].empty() && std::ranges::none_of(rows_.ahead(), is_filled))
      continue;
    if (roles_[column].empty())
      unread.push_back(titles_[column].empty() ? fmt::format("column {}", column + 1)
                                               : quote(titles_[column]));
    source.assign(source.column_place(column), titles_[column],
                  roles_[column].empty() ? "not read" : roles_[column]);
  }
  if (!unread.empty())
    source.note_omission(
        fmt::format("{}: not read: {}; see `columns`", source.place(rows_.line()), in_words(unread)));
}

bool Table::has_worded_header() const {
  return std::ranges::none_of(rows_.cells(),
                              [](std::string_view cell) { return Cell{Rows::kind_of(cell)}.is_number(); });
}

bool Table::next() {
  if (std::exchange(is_at_header_, false)) report_columns();
  while (rows_.next()) {
    if (rows_.is_blank()) continue;
    if (has_many_titles_ && rows_.skips_footer()) return false;
    rows_.require_width(width_, least_width_);
    if (name_columns_.empty()) return true;
    if (is_left_out() || is_totals_row()) continue;
    if (++rows_read_ > kMostSummedRows) return true;
    for (std::size_t column = 0; column < width_; ++column) {
      const bool is_name = std::ranges::count(name_columns_, column) > 0;
      const Cell cell =
          !is_name && !roles_[column].empty() && roles_[column] != kIgnored && roles_[column] != kNotNeeded
              ? rows_.value(column)
              : Cell();
      if (cell.is_number()) sums_[column] += cell.real;
    }
    return true;
  }
  return false;
}

bool Table::is_left_out() {
  const Source& source = rows_.source();
  NameList& ignore = source.understanding().ignore;
  const auto named = std::ranges::find_if(
      name_columns_, [&](std::size_t column) { return !ignore.empty() && ignore.has(rows_.text(column)); });
  if (named != name_columns_.end()) source.assign(source.place(rows_.line()), rows_.text(*named), kIgnored);
  // A long list from a report repeats its header on each page.
  return named != name_columns_.end() ||
         (titles_.size() > 1 && rows_.text(name_columns_[0]) == titles_[name_columns_[0]] &&
          std::ranges::equal(rows_.cells(), titles_));
}

bool Table::is_totals_row() {
  // A long list is a program's, and is spared the look at each name.
  if (rows_read_ > kMostSummedRows && rows_.source().options().totals != "skip" &&
      std::ranges::none_of(name_columns_,
                           [&](std::size_t column) { return is_titled(rows_.text(column), "total"); }))
    return false;
  const std::size_t named = std::ranges::max(
      name_columns_, {}, [&](std::size_t column) { return totals_label(rows_.text(column)); });
  const TotalsLabel label = totals_label(rows_.text(named));
  if (label == TotalsLabel::none) return false;
  const bool is_last =
      std::ranges::all_of(rows_.ahead(), [](const Row& row) { return filled_cells(row) <= 1; });
  bool agrees =
      std::ranges::any_of(name_columns_, [&](std::size_t column) { return rows_.cells()[column].empty(); });
  for (std::size_t column = 0; column < width_ && !agrees && is_last; ++column) {
    const Cell cell = sums_[column] != 0 ? rows_.value(column) : Cell();
    agrees = cell.is_number() && sums_up(cell.real, sums_[column], 1);
  }
  const bool doubtful = label == TotalsLabel::certain && (is_last || name_columns_.size() > 1);
  return skips_totals(rows_.source(), rows_.source().place(rows_.line(), named), rows_.cells()[named], agrees,
                      doubtful);
}

}  // namespace allotter::io
