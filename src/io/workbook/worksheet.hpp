#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/table/row_reader.hpp"
#include "io/workbook/xml_archive.hpp"

namespace allotter::io {

inline constexpr std::size_t kMostSheetRows = 1'048'576;
inline constexpr std::size_t kMostSheetColumns = 16'384;

/// What a cell's format makes of a number.
enum class Shown : std::uint8_t { number, date, clock, duration };

struct Style {
  Shown shown = Shown::number;
  /// A format such as 00000 pads a whole number to this many digits.
  std::size_t digits = 0;
};

/// What the sheets of a workbook share.
struct BookFacts {
  std::vector<std::string> strings;
  std::vector<Style> styles;
  bool counts_from_1904 = false;
  /// The writer asked for every formula to be calculated on opening.
  bool wants_calculation = false;
};

/// Gathers a string from its runs, without the readings that Japanese text carries.
class RichText {
 public:
  void open(std::string_view tag);
  void close(std::string_view tag);
  void add(std::string_view piece);
  /// Without its escapes. This becomes empty again.
  std::string take();

 private:
  std::string text_;
  bool in_text_ = false;
  bool in_reading_ = false;
};

std::optional<std::size_t> whole_number(std::string_view text, int base = 10);

/// With each _xHHHH_ replaced by its UTF-16 unit. Half a surrogate pair is no character, and stays as
/// written.
std::string without_sheet_escapes(std::string text);

/// The rows, all equally wide. A date is like 2027-03-01, and a formula is its stored result.
/// They refer to `facts`.
std::unique_ptr<RowReader> worksheet_rows(XmlArchive& archive, const std::string& part,
                                          const BookFacts& facts, const Source& source);

}  // namespace allotter::io
