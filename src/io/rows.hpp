#pragma once

#include <cstddef>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/source.hpp"

namespace allotter::io {

/// The delimiter that stands for any run of spaces and tabs.
inline constexpr char kWhitespace = ' ';

enum class Quoting : bool { none, doubled };

/// The delimiter of the first line of `head`: a tab, a semicolon, a comma, or else whitespace.
char detect_delimiter(std::string_view head);

/// Delimited text, one row at a time, with quoting as in RFC 4180 and any line ends. Blank lines are
/// skipped, and unquoted cells are trimmed.
class Rows {
 public:
  Rows(Source& source, char delimiter, Quoting quoting = Quoting::doubled)
      : source_(source), delimiter_(delimiter), quotes_(quoting == Quoting::doubled) {}

  /// Returns false at the end.
  bool next();

  /// Valid until the next row.
  [[nodiscard]] const std::vector<std::string_view>& cells() const { return cells_; }
  [[nodiscard]] std::size_t line() const { return line_; }
  [[nodiscard]] const Source& source() const { return source_; }

  /// From now on, a number among the data must be from 0 to 1.
  void expect_chances() { holds_chances_ = true; }
  [[nodiscard]] bool holds_chances() const { return holds_chances_; }

  /// The cell as a name. It must not be empty, and must be UTF-8.
  [[nodiscard]] std::string_view name(std::size_t column, std::string_view kind) const;
  /// The position of the cell that has one of these lower-case titles, in any case. Failing that, a
  /// plural or another word break serves, lest an optional column be passed over in silence.
  [[nodiscard]] std::optional<std::size_t> find_title(std::initializer_list<std::string_view> titles) const;
  void require_width(std::size_t width) const;

  [[noreturn]] void fail(std::string_view cause) const;
  [[noreturn]] void fail(std::size_t column, std::string_view cause) const;

 private:
  std::optional<std::size_t> row_end();
  bool refill();
  void split(char* at, char* end);
  char* take_quoted(char* at, const char* end);

  Source& source_;
  char delimiter_;
  bool quotes_;
  bool holds_chances_ = false;
  std::string buffer_;
  std::size_t begin_ = 0;
  std::size_t line_ = 0;
  std::size_t next_line_ = 1;
  bool after_return_ = false;
  std::vector<std::string_view> cells_;
};

/// "line 3, column 2". The column counts from 0 and is shown from 1.
std::string place_of(std::size_t line, std::size_t column);

bool is_utf8(std::string_view text);

}  // namespace allotter::io
