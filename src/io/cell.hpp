#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "io/rows.hpp"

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

/// "85%" is 0.85.
Cell parse_cell(std::string_view text);

/// Why a cell was refused as data: it is not a number, or not a chance.
std::string why_not_data(std::string_view text);

inline bool is_data_of(const Rows& rows, const Cell& cell) {
  return cell.is_data() && (!rows.holds_chances() || !cell.is_number() || (cell.real >= 0 && cell.real <= 1));
}

/// A number or a forbidden mark; anything else is an error at its place.
inline Cell data_cell(const Rows& rows, std::size_t column) {
  const Cell cell = parse_cell(rows.cells()[column]);
  if (!is_data_of(rows, cell)) rows.fail(column, why_not_data(rows.cells()[column]));
  return cell;
}

/// A number that is 0 or more; anything else is an error at its place.
double amount_cell(const Rows& rows, std::size_t column, std::string_view what);

/// A number from -most to most; anything else is an error at its place.
double coordinate_cell(const Rows& rows, std::size_t column, double most);

/// A whole number from `least` to `most`; anything else is an error at its place.
std::int64_t integer_cell(const Rows& rows, std::size_t column, std::string_view what, std::int64_t least,
                          std::int64_t most);

}  // namespace allotter::io
