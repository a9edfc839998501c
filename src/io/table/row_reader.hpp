#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string_view>
#include <vector>

#include "io/bytes/source.hpp"
#include "io/table/cell.hpp"
#include "io/table/columns.hpp"

namespace allotter::io {

struct Row {
  std::vector<std::string_view> cells;
  /// Which cells are a workbook's own numbers or errors, and so in no local style. Empty for text.
  std::vector<bool> is_typed;
  /// For a table in memory: the cells that are numbers. Their text is empty until Rows is asked for it.
  std::vector<Cell> numbers;
  /// The columns whose cells stood in quotes, and those whose formulas sum up a range, in order.
  std::vector<std::size_t> quoted;
  std::vector<std::size_t> summaries;
  std::size_t line = 0;
  /// A blank line stands above it.
  bool after_gap = false;
  /// How deep a workbook groups the row, from 0.
  std::uint8_t outline_level = 0;
  /// By column, the steps by which a workbook's format indents each filled cell. Empty for text.
  std::vector<std::uint8_t> indents;
};

/// The rows of some format. Blank lines are skipped.
class RowReader {
 public:
  virtual ~RowReader() = default;

  /// Returns false at the end. The cells are valid until the next call.
  virtual bool read(Row& row) = 0;
};

/// The delimiter that stands for any run of spaces and tabs.
inline constexpr char kWhitespace = ' ';

enum class Quoting : bool { none, doubled };

/// A tab, a semicolon or a comma, whichever cuts the most lines into equally many cells; or else whitespace.
char detect_delimiter(std::string_view head);

/// Text with quoting as in RFC 4180 and any line ends. Unquoted cells are trimmed.
std::unique_ptr<RowReader> delimited_rows(Source& source, char delimiter, Quoting quoting);

/// A sheet of the source, chosen as Workbook::rows does. It is defined in io/workbook.
std::unique_ptr<RowReader> workbook_rows(Source& source, std::string_view role);

/// They refer to the argument.
std::unique_ptr<RowReader> column_rows(const Columns& columns);

}  // namespace allotter::io
