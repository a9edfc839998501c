#include "io/table/rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ranges>
#include <utility>

#include "core/base/text.hpp"
#include "io/bytes/encoding.hpp"
#include "io/bytes/unicode.hpp"

namespace allotter::io {
namespace {

bool is_title(std::string_view cell, std::string_view title) {
  return cell.size() == title.size() && lower_case(cell) == title;
}

/// Copies the row's text, and points its cells at the copy.
std::vector<char> own_copy(Row& row) {
  std::size_t size = 0;
  for (const std::string_view cell : row.cells) size += cell.size();
  std::vector<char> text(size);
  char* at = text.data();
  for (std::string_view& cell : row.cells) {
    cell = {at, cell.copy(at, cell.size())};
    at += cell.size();
  }
  return text;
}

bool is_typed(const Row& row, std::size_t column) {
  return column < row.is_typed.size() && row.is_typed[column];
}

bool is_blank_row(const Row& row) {
  return std::ranges::all_of(row.cells, &std::string_view::empty) &&
         std::ranges::none_of(row.numbers, &Cell::is_number);
}

bool is_remark(const Row& row) {
  return filled_cells(row) <= 1 && std::ranges::all_of(row.cells, [](std::string_view cell) {
           return cell.empty() || Rows::kind_of(cell) == Cell::Kind::word;
         });
}

/// It begins or reads as no name does, so it needs no blank row above it.
bool is_footnote(std::string_view text) {
  const auto begins = [&](std::string_view mark) { return text.starts_with(mark); };
  return std::ranges::any_of(Titles{"*", "※", "†", "("}, begins) ||
         text.find(" = ") != std::string_view::npos || text.find(": ") != std::string_view::npos;
}

}  // namespace

bool is_titled(std::string_view cell, std::string_view title) {
  const auto bare = [](std::string_view text) {
    std::string letters = lower_case(text);
    std::erase_if(letters, [](char letter) { return letter == ' ' || letter == '_' || letter == '-'; });
    return letters;
  };
  if (cell.size() > title.size() + 8 || cell.size() + 2 < title.size()) return false;
  // Most cells differ in their first letter, and are spared the copies.
  const auto is_letter = [](char c) { return (c | ' ') >= 'a' && (c | ' ') <= 'z'; };
  if (!cell.empty() && !title.empty() && is_letter(cell[0]) && is_letter(title[0]) &&
      (cell[0] | ' ') != (title[0] | ' '))
    return false;
  const std::string letters = bare(trimmed(cell));
  return letters == bare(title) || (title.size() > 1 && letters == bare(title) + 's');
}

std::optional<Cell> given_worth(const Source& source, std::string_view text) {
  const auto& values = source.understanding().values;
  if (values.empty()) return std::nullopt;
  auto found = values.find(name_key(text));
  // A frame with an empty cell has 0.0 for 0.
  if (found == values.end() && text.ends_with(".0"))
    found = values.find(name_key(text.substr(0, text.size() - 2)));
  return found == values.end() ? std::nullopt : std::optional(parse_cell(found->second));
}

std::size_t filled_cells(const Row& row) {
  return row.cells.size() - static_cast<std::size_t>(std::ranges::count(row.cells, std::string_view()));
}

std::size_t first_filled(const Row& row) {
  return std::ranges::find_if_not(row.cells, &std::string_view::empty) - row.cells.begin();
}

Rows::Rows(Source& source, char delimiter, Quoting quoting)
    : source_(source),
      reader_(delimited_rows(source, delimiter, quoting)),
      delimiter_(delimiter),
      decimal_(Decimal::point) {}

Rows::Rows(Source& source, std::string_view role)
    : source_(source), is_written_(true), keeps_spaces_(role == "plan") {
  if (const auto* columns = source.held<Columns>()) {
    delimiter_ = ',';
    reader_ = column_rows(*columns);
  } else if (source.is_workbook()) {
    reader_ = workbook_rows(source, role);
  } else {
    source.start_text();
    delimiter_ = detect_delimiter(source.peek(std::size_t{1} << 16));
    reader_ = delimited_rows(source, delimiter_, Quoting::doubled);
  }
  drop_survey_codes();
  add_missing_corner();
  settle_decimal();
}

/// Qualtrics puts a row of codes above its questions, and a row of import settings under them.
void Rows::drop_survey_codes() {
  if (ahead().size() < 3 || ahead_[2].cells.empty() || !ahead_[2].cells[0].starts_with("{\"ImportId\""))
    return;
  for (const std::ptrdiff_t row : {2, 0}) {
    ahead_.erase(ahead_.begin() + row);
    texts_.erase(texts_.begin() + row);
  }
  source_.note("it is a survey's export, so its second row was taken for the header");
}

/// R's write.table gives the column of row names no title, so its header is one cell short.
void Rows::add_missing_corner() {
  if (ahead().size() < 2 || delimiter_ == 0) return;
  Row& header = ahead_.front();
  const auto is_text = [&](const Row& row, std::size_t column) {
    return std::ranges::binary_search(row.quoted, column) ||
           (delimiter_ == kWhitespace && kind_of(row.cells[column]) == Cell::Kind::word);
  };
  const auto is_named_row = [&](const Row& row) {
    return row.cells.size() == header.cells.size() + 1 && is_text(row, 0) && !row.cells.back().empty();
  };
  if (!std::all_of(ahead_.begin() + 1, ahead_.end(), is_named_row) ||
      !std::ranges::all_of(std::views::iota(std::size_t{0}, header.cells.size()),
                           [&](std::size_t column) { return is_text(header, column); }))
    return;
  header.cells.insert(header.cells.begin(), "");
  for (std::size_t& column : header.quoted) ++column;
  source_.note(
      "the header is one cell short, as R writes it, so the first column was taken to have no title");
}

void Rows::settle_decimal() {
  if (const auto& given = source_.options().decimal) {
    decimal_ = given == "comma" ? Decimal::comma : Decimal::point;
    return;
  }
  constexpr int kEnoughVotes = 100;
  int for_comma = 0;
  for (const Row& row : ahead()) {
    // Names such as 1.1 in the margins tell nothing of the values.
    if (&row == &ahead_.front() && ahead_.size() > 1) continue;
    for (std::size_t column = 1; column < row.cells.size() && std::abs(for_comma) < kEnoughVotes; ++column) {
      const std::string_view text = row.cells[column];
      if (is_typed(row, column) || text.find_first_of(".,") == std::string_view::npos) continue;
      for_comma += static_cast<int>(parse_written(text, Decimal::comma, true).is_number()) -
                   static_cast<int>(parse_written(text, Decimal::point, true).is_number());
    }
  }
  if (for_comma != 0) decimal_ = for_comma > 0 ? Decimal::comma : Decimal::point;
}

Cell Rows::written_value(const Row& row, std::size_t column, const Cell& plain) const {
  const std::string_view text = row.cells[column];
  if (!is_written_ || is_typed(row, column)) return plain;
  if (const auto worth = plain.kind == Cell::Kind::word ? given_worth(source_, text) : std::nullopt)
    return *worth;
  if (const std::string_view bare = trimmed(text); parse_cell(bare).kind == Cell::Kind::forbidden)
    return parse_cell(bare);
  const bool spaces_group = delimiter_ != ',';
  if (decimal_) return parse_written(text, *decimal_, spaces_group);
  const Cell by_point = parse_written(text, Decimal::point, spaces_group);
  const Cell by_comma = parse_written(text, Decimal::comma, spaces_group);
  if (by_point.is_number() != by_comma.is_number()) {
    decimal_ = by_point.is_number() ? Decimal::point : Decimal::comma;
  } else if (by_point.is_number() && by_point.real != by_comma.real) {
    // Where commas divide the cells, or tabs divide plain numbers, the point is the decimal mark.
    if (delimiter_ != ',' && (delimiter_ == ';' || delimiter_ == 0 || !plain.is_number())) {
      source_.fail(source_.place(row.line, column),
                   fmt::format("{} could be {} or {}; say which with `decimal=point` or `decimal=comma`",
                               quote(text), by_point.real, by_comma.real));
    }
    decimal_ = Decimal::point;
    if (delimiter_ == '\t' || !plain.is_number())
      source_.note(fmt::format("{} was read as {}; if that is wrong, use `decimal=comma`", quote(text),
                               by_point.real));
  }
  return decimal_ == Decimal::comma ? by_comma : by_point;
}

Cell::Kind Rows::kind_of(std::string_view text) {
  Cell cell = parse_cell(trimmed(text));
  for (const Decimal decimal : {Decimal::point, Decimal::comma}) {
    if (cell.kind == Cell::Kind::word) cell = parse_written(text, decimal, true);
  }
  return cell.kind;
}

bool Rows::fetch(Row& row) {
  if (!reader_->read(row)) return false;
  source_.poll_now_and_then(row.cells.size());
  if (!is_written_) return true;
  // Quotes keep plain spaces in text, and a saved plan keeps them in a workbook.
  const auto has_stray_space = [&](unsigned char edge) {
    return edge >= 0x80 || (delimiter_ == 0 && edge <= ' ');
  };
  for (std::string_view& cell : row.cells) {
    if (!cell.empty() && !keeps_spaces_ && (has_stray_space(cell.front()) || has_stray_space(cell.back())) &&
        (delimiter_ == 0 || (cell.front() != ' ' && cell.back() != ' ')))
      cell = trimmed(cell);
  }
  row.after_gap = row.after_gap || after_empty_row_;
  after_empty_row_ = is_blank_row(row);
  return true;
}

bool Rows::is_blank() const { return is_blank_row(row_); }

std::string_view Rows::spell(Row& row, std::size_t column) const {
  if (column >= row.numbers.size() || !row.numbers[column].is_number() || !row.cells[column].empty())
    return row.cells[column];
  const Cell& number = row.numbers[column];
  if (spellings_.size() <= column) spellings_.resize(column + 1);
  // A real keeps its point, as in Python, so that a name is the same in every table of a call.
  std::string& text = spellings_[column] =
      number.kind == Cell::Kind::real ? fmt::to_string(number.real) : fmt::to_string(number.integer);
  if (number.kind == Cell::Kind::real && text.find_first_of(".e") == std::string::npos) text += ".0";
  return row.cells[column] = text;
}

bool Rows::next() {
  if (ahead_.empty()) {
    if (fetch(row_)) return true;
    row_.cells.clear();
    row_.numbers.clear();
    ++row_.line;
    return false;
  }
  row_ = std::move(ahead_.front());
  own_text_ = std::move(texts_.front());
  ahead_.pop_front();
  texts_.pop_front();
  return true;
}

const std::deque<Row>& Rows::ahead() {
  constexpr std::size_t kLeastRows = 8;
  constexpr std::size_t kMostRows = 200;
  constexpr std::size_t kEnoughCells = 20'000;
  (void)row();
  own_text_ = own_copy(row_);
  std::size_t cells = 0;
  for (const Row& row : ahead_) cells += row.cells.size();
  for (Row row; ahead_.size() < (cells < kEnoughCells ? kMostRows : kLeastRows) && fetch(row); row = {}) {
    cells += row.cells.size();
    for (std::size_t column = 0; column < row.numbers.size(); ++column) spell(row, column);
    texts_.push_back(own_copy(row));
    ahead_.push_back(std::move(row));
  }
  return ahead_;
}

bool Rows::skips_footer() {
  const bool is_apart = row_.after_gap || (!row_.cells.empty() && is_footnote(row_.cells[0]));
  if (!is_apart || filled_cells(row()) != 1 || !is_remark(row_) || !std::ranges::all_of(ahead(), is_remark))
    return false;
  source_.assign(source_.place(line()), cells()[first_filled(row_)], "a remark, not read");
  source_.note_omission(fmt::format("{} was taken for a remark under the table", source_.place(line())));
  while (next()) {
    if (!is_remark(row())) fail("the table seems to go on under a remark; remove the remark");
  }
  return true;
}

std::optional<std::string> why_no_name(std::string_view text, bool is_typed, std::string_view kind) {
  if (text.empty()) return fmt::format("the {} has no name", kind);
  if (!is_utf8(text)) return "the text is not UTF-8; say what it is with `encoding`";
  if (is_typed && text[0] == '#') return fmt::format("the {}'s name is the error {}", kind, quote(text));
  return std::nullopt;
}

std::string_view Rows::name(std::size_t column, std::string_view kind) const {
  if (const auto cause = why_no_name(text(column), is_typed(row_, column), kind)) fail(column, *cause);
  return text(column);
}

std::optional<std::size_t> Rows::find_title(const Titles& titles) const {
  std::optional<std::size_t> found;
  for (const auto matches : {is_title, is_titled}) {
    for (const std::string_view title : titles) {
      for (std::size_t column = 0; column < cells().size(); ++column) {
        if (!matches(cells()[column], title)) continue;
        if (found) fail(column, fmt::format("the title {} is repeated", quote(title)));
        found = column;
      }
      if (found) return found;
    }
  }
  return found;
}

void Rows::require_width(std::size_t width, std::optional<std::size_t> least) {
  const std::size_t size = row_.cells.size();
  if (size == width) return;
  if (least && size >= *least &&
      std::all_of(cells().begin() + static_cast<std::ptrdiff_t>(std::min(size, width)), cells().end(),
                  std::mem_fn(&std::string_view::empty))) {
    row_.cells.resize(width);
    return;
  }
  fail(fmt::format("the row has {}, but those above have {}{}", counted(size, "cell"), width,
                   size < width        ? "; it is ragged, or the file is truncated"
                   : delimiter_ == ',' ? "; a cell that holds a comma needs quotes"
                                       : ""));
}

void Rows::fail(std::string_view cause) const { source_.fail(source_.place(line()), cause); }

void Rows::fail(std::size_t column, std::string_view cause) const {
  source_.fail(source_.place(line(), column), cause);
}

}  // namespace allotter::io
