#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace allotter::io {

/// The meaning of one cell of a pair table.
struct Cell {
  enum class Kind : std::uint8_t {
    /// Written as digits alone, and within 64 bits.
    integer,
    real,
    /// Empty, "x", "-" or "inf".
    forbidden,
    /// Meant as a number, but NaN or out of range.
    unusable,
    word
  };

  Kind kind = Kind::word;
  /// Infinite if forbidden.
  double real = 0;
  std::int64_t integer = 0;

  [[nodiscard]] bool is_number() const { return kind == Kind::integer || kind == Kind::real; }
  [[nodiscard]] bool is_data() const { return is_number() || kind == Kind::forbidden; }
};

/// A number as a program writes it. "85%" is 0.85.
Cell parse_cell(std::string_view text);

enum class Decimal : bool { point, comma };

/// A number as a person writes it: also with this decimal mark, thousands separators, a currency sign, or
/// an accountant's brackets for a minus. A plain space separates thousands only if `spaces_group`.
Cell parse_written(std::string_view text, Decimal decimal, bool spaces_group);

/// Why a cell was refused as data: it is not a number, or not a chance.
std::string why_not_data(std::string_view text, const Cell& cell);

}  // namespace allotter::io
