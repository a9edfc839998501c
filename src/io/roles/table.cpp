#include "io/roles/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>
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

Table::Table(Source& source, std::string_view sheet) : rows_(source, sheet) {
  if (std::ranges::all_of(rows_.ahead(), [](const Row& row) { return row.cells.empty(); }))
    source.held<Columns>() != nullptr ? source.fail("", "the table is empty")
                                      : source.fail(source.place(1), "the file is empty");
}

Table::Table(Source& source, std::string_view sheet, const Schema& schema) : Table(source, sheet) {
  go_to_header(schema.columns);
  match(schema);
}

void Table::go_to_header(const std::vector<ColumnSpec>& specs) {
  const Source& source = rows_.source();
  const auto is_key = [&](std::string_view cell) {
    return std::ranges::any_of(specs,
                               [&](const ColumnSpec& spec) { return spec.is_titled_by(source, cell); }) ||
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
  header_line_ = rows_.line();
  profiles_ = profiles_of(source, full_rows_ahead(rows_), width_);
  for (std::size_t column = 0; column < width_; ++column) {
    if (!source.understanding().ignore.has(title_or_place(titles_[column], column))) continue;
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

bool Table::is_free(std::size_t column, const ColumnSpec& spec) const {
  return roles_[column].empty() &&
         std::ranges::none_of(rows_.source().understanding().titles, [&](const auto& given) {
           return given.first != spec.role && name_key(given.second) == name_key(titles_[column]);
         });
}

void Table::match(const Schema& schema) {
  for (const bool has_companion : {false, true}) {
    for (const auto step : {&Table::match_by_title, &Table::match_by_meaning, &Table::match_by_cells,
                            &Table::match_by_hint, &Table::match_despite_cells}) {
      for (const ColumnSpec& spec : schema.columns) {
        const bool is_due = has_companion ? column(spec.companion).has_value() : spec.companion.empty();
        if (is_due && !column(spec.role)) (this->*step)(spec);
      }
    }
  }
  for (const ColumnSpec& spec : schema.columns) {
    if (const auto at = column(spec.role))
      require_no_unit(rows_.source(), rows_.source().place(header_line_, at), titles_[*at], spec);
  }
  pass_over(schema.not_needed);
  unread_rules_.insert(unread_rules_.end(), schema.unread_rules.begin(), schema.unread_rules.end());
  may_be_empty_ = schema.may_be_empty;
  may_hold_rules_ = schema.may_hold_rules;
}

void Table::match_by_title(const ColumnSpec& spec) {
  const Source& source = rows_.source();
  for (std::size_t at = 0; at < width_; ++at) {
    if (has_given_role(source, rows_.cells()[at], spec.role)) return (void)take(at, spec.role);
  }
  for (const std::string_view title : spec.titles) {
    const auto at = rows_.find_title({title});
    // A column whose cells speak against its title must wait for a better one.
    if (at && is_free(*at, spec) && suits(spec.holds, titles_[*at], profiles_[*at]) &&
        (spec.names == nullptr || profiles_[*at].names_among(*spec.names, source) > 0))
      return (void)take(*at, spec.role);
  }
}

void Table::match_by_meaning(const ColumnSpec& spec) {
  if (spec.names != nullptr) return;
  for (const std::string_view meaning : spec.meanings) {
    std::vector<std::size_t> found = other_columns();
    std::erase_if(found, [&](std::size_t at) {
      const Title title(titles_[at]);
      const bool is_role_with_unit =
          !title.words().empty() && title.words()[0] == spec.role &&
          (title.words().size() == 1 || (title.words().size() == 2 && unit_in_title(titles_[at])));
      return !is_free(at, spec) || !(is_role_with_unit || title.means(meaning)) ||
             !suits(spec.holds, titles_[at], profiles_[at]);
    });
    if (found.size() == 1) return (void)take_as(found[0], spec.role);
    if (found.size() > 1) {
      rows_.fail(found[1],
                 fmt::format("both {0} and {1} could be the column '{2}'; say which with `columns={2}=TITLE`",
                             quote(titles_[found[0]]), quote(titles_[found[1]]), spec.role));
    }
  }
}

void Table::match_by_cells(const ColumnSpec& spec) {
  if (spec.names == nullptr) return;
  std::optional<std::size_t> best;
  std::size_t most = 0;
  for (std::size_t at = 0; at < width_; ++at) {
    const std::size_t hits = is_free(at, spec) ? profiles_[at].names_among(*spec.names, rows_.source()) : 0;
    if (hits > most && 2 * hits >= profiles_[at].filled) std::tie(best, most) = std::pair(at, hits);
  }
  // A first row that holds one of the names is no header.
  if (best && !spec.names->find(titles_[*best])) take_as(*best, spec.role);
}

void Table::match_despite_cells(const ColumnSpec& spec) {
  ColumnSpec by_title = spec;
  by_title.names = nullptr;
  by_title.holds = Holds::anything;
  match_by_title(by_title);
  if (!column(spec.role) && spec.names != nullptr) match_by_meaning(by_title);
}

void Table::match_by_hint(const ColumnSpec& spec) {
  std::vector<std::size_t> found = spec.hint.empty() ? std::vector<std::size_t>() : other_columns();
  std::erase_if(found, [&](std::size_t at) {
    const Profile& held = profiles_[at];
    return !is_free(at, spec) || !Title(titles_[at]).mentions(spec.hint) || held.filled == 0 ||
           !suits(spec.holds, titles_[at], held) ||
           (spec.holds == Holds::counts && (is_no_count(titles_[at]) || held.wholes < held.numbers));
  });
  if (found.size() == 1) take_as(found[0], spec.role);
}

bool Table::offers(const ColumnSpec& spec) const {
  return std::ranges::any_of(rows_.cells(),
                             [&](std::string_view cell) { return spec.is_titled_by(rows_.source(), cell); });
}

void Table::match_by_place(const std::vector<ColumnSpec>& specs) {
  if (filled_cells(rows_.row()) > 2 || !has_worded_header()) return;
  for (const ColumnSpec& spec : specs) {
    const std::vector<std::size_t> others = other_columns();
    if (column(spec.role) || others.empty()) continue;
    const std::string& title = titles_[others[0]];
    if (spec.names != nullptr && spec.names->find(title)) return;
    require_no_unit(rows_.source(), rows_.source().place(header_line_, others[0]), title, spec);
    if (spec.holds == Holds::counts && is_no_count(title))
      rows_.fail(
          others[0],
          fmt::format("{0} does not sound like a count; if it is the column '{1}', give `columns={1}={2}`",
                      quote(title), spec.role, printable(title)));
    take_as(others[0], spec.role);
  }
}

std::optional<std::size_t> Table::column(std::string_view role) const {
  const auto found = role.empty() ? roles_.end() : std::ranges::find(roles_, role);
  return found == roles_.end() ? std::nullopt : std::optional<std::size_t>(found - roles_.begin());
}

std::size_t Table::require(std::string_view role) const {
  if (const auto found = column(role)) return *found;
  const auto& given = rows_.source().understanding().titles;
  std::vector<std::string> all;
  for (const std::string_view title : rows_.cells()) {
    if (!title.empty()) all.push_back(quote(title));
  }
  const auto own = given.find(role);
  rows_.fail(fmt::format("the header has no column {}; it has {}; name it with `columns={}=TITLE`",
                         quote(own != given.end() ? own->second : role), in_words(all, 8), role));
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

std::vector<std::size_t> Table::columns(std::string_view role) const {
  std::vector<std::size_t> found;
  for (std::size_t at = 0; at < titles_.size(); ++at) {
    if (roles_[at] == role && !titles_[at].empty()) found.push_back(at);
  }
  return found;
}

void Table::leave_header() {
  const Source& source = rows_.source();
  for (std::size_t at = 0; at < width_; ++at) {
    if (roles_[at].empty()) leftovers_.add(at, titles_[at]);
    if (!roles_[at].empty() || !titles_[at].empty() || profiles_[at].filled > 0)
      source.assign(source.column_place(at), titles_[at], roles_[at].empty() ? "not read" : roles_[at]);
  }
}

void Table::finish() {
  const Source& source = rows_.source();
  if (!has_rows_ && !may_be_empty_)
    source.fail(source.place(header_line_), "the table has a header, but no rows");
  if (may_hold_rules_) leftovers_.judge(source, unread_rules_, members_);
  if (const std::vector<std::string> unread = leftovers_.names(); !unread.empty())
    source.note_omission(
        fmt::format("{}: not read: {}; see `columns`", source.place(header_line_), in_words(unread)));
}

bool Table::has_worded_header() const {
  return std::ranges::none_of(rows_.cells(),
                              [](std::string_view cell) { return Cell{Rows::kind_of(cell)}.is_number(); });
}

bool Table::next() {
  if (std::exchange(is_at_header_, false)) leave_header();
  const bool has_row = next_row();
  has_row ? leftovers_.sample(rows_) : finish();
  return has_row;
}

bool Table::next_row() {
  while (rows_.next()) {
    if (rows_.is_blank()) continue;
    if (has_many_titles_ && rows_.skips_footer()) return false;
    has_rows_ = true;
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
