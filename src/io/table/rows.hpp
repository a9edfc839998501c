#pragma once

#include <cstddef>
#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/table/cell.hpp"
#include "io/table/row_reader.hpp"

namespace allotter::io {

/// Lower-case titles of one column, the usual one first.
using Titles = std::vector<std::string_view>;

/// The cell has this title in any case, perhaps as a plural or with other word breaks.
bool is_titled(std::string_view cell, std::string_view title);

/// Why a cell cannot name an agent, a task or the like, if it cannot.
std::optional<std::string> why_no_name(std::string_view text, bool is_typed, std::string_view kind);

/// What the user says that this text is worth, with the option `values`.
std::optional<Cell> given_worth(const Source& source, std::string_view text);

std::size_t filled_cells(const Row& row);
/// The number of cells if all are empty.
std::size_t first_filled(const Row& row);

/// The rows of text or of a sheet, one at a time, with a look ahead and numbers in the file's own style.
class Rows {
 public:
  /// A program's text, with plain numbers.
  Rows(Source& source, char delimiter, Quoting quoting = Quoting::doubled);
  /// A person's table. In a workbook, `role` is the sheet to take unless the user names one.
  Rows(Source& source, std::string_view role);

  /// Returns false at the end.
  bool next();
  /// The rows that come next: a few hundred, or fewer if they are wide, or all that are left.
  const std::deque<Row>& ahead();

  /// Valid until the next row.
  [[nodiscard]] const Row& row() const {
    for (std::size_t column = 0; column < row_.numbers.size(); ++column) spell(row_, column);
    return row_;
  }
  [[nodiscard]] const std::vector<std::string_view>& cells() const { return row().cells; }
  /// These two leave the other numbers of a table in memory without text, which saves most of its reading.
  [[nodiscard]] std::string_view text(std::size_t column) const { return spell(row_, column); }
  [[nodiscard]] bool is_blank() const;
  [[nodiscard]] std::size_t line() const { return row_.line; }
  [[nodiscard]] Source& source() const { return source_; }

  /// What a cell means. One that could have a decimal point or a decimal comma is an error, unless the
  /// others or the delimiter tell.
  [[nodiscard]] Cell value(std::size_t column) const { return value(row_, column); }
  [[nodiscard]] Cell value(const Row& row, std::size_t column) const {
    if (column < row.numbers.size() && row.numbers[column].is_number()) return row.numbers[column];
    const Cell cell = parse_cell(row.cells[column]);
    const bool is_plain =
        cell.kind == Cell::Kind::real ? decimal_ == Decimal::point : cell.kind != Cell::Kind::word;
    return is_plain ? cell : written_value(row, column, cell);
  }
  [[nodiscard]] bool has_decimal_point() const { return decimal_ == Decimal::point; }
  /// The kind of a cell in any style.
  [[nodiscard]] static Cell::Kind kind_of(std::string_view text);

  /// From now on, a number among the data must be from 0 to 1.
  void expect_chances() { holds_chances_ = true; }
  [[nodiscard]] bool holds_chances() const { return holds_chances_; }

  /// The cell as a name. It must not be empty, and must be UTF-8.
  [[nodiscard]] std::string_view name(std::size_t column, std::string_view kind) const;
  /// The position of the cell that has one of these titles. An exact one comes before a plural.
  [[nodiscard]] std::optional<std::size_t> find_title(const Titles& titles) const;
  void clear_cell(std::size_t column) { row_.cells[column] = ""; }
  /// The row must have `width` cells, or `least` and no more than empty ones past `width`. It is then padded.
  void require_width(std::size_t width, std::optional<std::size_t> least = std::nullopt);

  /// The row is a footnote, or a lone remark under a blank row, and only such rows follow. They are passed
  /// over.
  bool skips_footer();

  [[noreturn]] void fail(std::string_view cause) const;
  [[noreturn]] void fail(std::size_t column, std::string_view cause) const;

 private:
  bool fetch(Row& row);
  std::string_view spell(Row& row, std::size_t column) const;
  void drop_survey_codes();
  void add_missing_corner();
  void settle_decimal();
  [[nodiscard]] Cell written_value(const Row& row, std::size_t column, const Cell& plain) const;

  Source& source_;
  std::unique_ptr<RowReader> reader_;
  /// 0 for a workbook.
  char delimiter_ = 0;
  bool is_written_ = false;
  bool keeps_spaces_ = false;
  bool holds_chances_ = false;
  /// Unknown until a number shows it.
  mutable std::optional<Decimal> decimal_;
  mutable Row row_;
  /// By column, the text of the last number that was spelled.
  mutable std::deque<std::string> spellings_;
  bool after_empty_row_ = false;
  /// Each row that was looked ahead at has its text here, and so has the current one if it needs to.
  std::deque<Row> ahead_;
  std::deque<std::vector<char>> texts_;
  std::vector<char> own_text_;
};

}  // namespace allotter::io
