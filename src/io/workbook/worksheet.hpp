#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "io/table/row_reader.hpp"
#include "io/workbook/number_format.hpp"
#include "io/workbook/xml_archive.hpp"

namespace allotter::io {

inline constexpr std::size_t kMostSheetRows = 1'048'576;
inline constexpr std::size_t kMostSheetColumns = 16'384;

struct Style {
  NumberFormat format = {};
  std::uint8_t indent = 0;
  bool is_struck = false;
};

/// What the sheets of a workbook share.
struct BookFacts {
  std::vector<std::string> strings;
  /// For each of them, whether some part is struck out.
  std::vector<bool> is_string_struck;
  std::vector<Style> styles;
  bool counts_from_1904 = false;
  /// The writer asked for every formula to be calculated on opening.
  bool wants_calculation = false;
};

/// The rows, all equally wide. A date is like 2027-03-01, and a formula is its stored result.
/// They refer to `facts`. With `has_bare_laps`, and if all times are laps under an hour, they are like
/// 01:30.4. That is how the sheet shows them, but a reader of clock times would take the minutes for hours.
std::unique_ptr<RowReader> worksheet_rows(XmlArchive& archive, const std::string& part,
                                          const BookFacts& facts, const Source& source, bool has_bare_laps);

}  // namespace allotter::io
