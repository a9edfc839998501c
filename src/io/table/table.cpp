#include "io/table/table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/text.hpp"
#include "io/table/totals.hpp"

namespace allotter::io {
namespace {

constexpr std::size_t kMostCaptions = 30;
constexpr std::size_t kMostSummedRows = 20'000;

}  // namespace

Table::Table(Source& source, std::string_view role) : rows_(source, role) {
  if (std::ranges::all_of(rows_.ahead(), [](const Row& row) { return row.cells.empty(); }))
    source.fail(source.place(1), "the file is empty");
}

Table::Table(Source& source, std::string_view role, const Titles& keys) : Table(source, role) {
  go_to_header(keys);
}

void Table::go_to_header(const Titles& keys) {
  const std::deque<Row>& head = rows_.ahead();
  std::size_t header = 0;
  std::size_t best = 0;
  for (std::size_t at = 0; at < std::min(head.size(), kMostCaptions); ++at) {
    std::size_t score = std::min<std::size_t>(filled_cells(head[at]), 2);
    for (const std::string_view key : keys) {
      score += 3 * static_cast<std::size_t>(std::ranges::any_of(
                       head[at].cells, [&](std::string_view cell) { return is_titled(cell, key); }));
    }
    if (score > best) header = at;
    best = std::max(best, score);
    if (best >= 2 + 3 * 2) break;  // Two keys make a header.
  }
  for (std::size_t at = 0; at <= header; ++at) rows_.next();
  width_ = least_width_ = rows_.cells().size();
  while (least_width_ > 0 && rows_.cells()[least_width_ - 1].empty()) --least_width_;
  has_many_titles_ = filled_cells(rows_.row()) > 1;
  is_asked_for_.resize(width_);
  sums_.resize(width_);
}

std::optional<std::size_t> Table::find(const Titles& titles) {
  const auto column = rows_.find_title(titles);
  if (column) is_asked_for_[*column] = true;
  return column;
}

std::size_t Table::require(const Titles& titles) {
  if (const auto column = find(titles)) return *column;
  std::vector<std::string> others;
  for (const std::size_t column : other_columns()) others.push_back(quote(rows_.cells()[column]));
  rows_.fail(fmt::format("the header has no column {}{}{}", quote(titles[0]),
                         others.empty() ? "" : "; it has ", in_words(others, 8)));
}

std::vector<std::size_t> Table::other_columns() const {
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < width_; ++column) {
    if (!is_asked_for_[column] && !rows_.cells()[column].empty()) columns.push_back(column);
  }
  return columns;
}

std::size_t Table::take_as(std::size_t column, std::string_view role) {
  rows_.source().note(
      fmt::format("the column {} was taken as {}", quote(rows_.cells()[column]), quote(role)));
  return take(column);
}

void Table::note_other_columns(std::string_view remedy) const {
  std::vector<std::string> titles;
  for (const std::size_t column : other_columns()) titles.push_back(quote(rows_.cells()[column]));
  if (titles.empty()) return;
  rows_.source().note(
      fmt::format("{}: not read: {}{}", rows_.source().place(rows_.line()), in_words(titles), remedy));
}

bool Table::has_worded_header() const {
  return std::ranges::none_of(rows_.cells(),
                              [](std::string_view cell) { return Cell{Rows::kind_of(cell)}.is_number(); });
}

bool Table::next() {
  while (rows_.next()) {
    if (rows_.is_blank()) continue;
    if (has_many_titles_ && rows_.skips_footer()) return false;
    rows_.require_width(width_, least_width_);
    if (name_columns_.empty()) return true;
    if (is_totals_row()) continue;
    if (++rows_read_ > kMostSummedRows) return true;
    for (std::size_t column = 0; column < width_; ++column) {
      const bool is_name = std::ranges::count(name_columns_, column) > 0;
      const Cell cell = is_asked_for_[column] && !is_name ? rows_.value(column) : Cell();
      if (cell.is_number()) sums_[column] += cell.real;
    }
    return true;
  }
  return false;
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
