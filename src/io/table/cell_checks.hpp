#pragma once

#include <cstdint>
#include <string_view>

#include "core/base/constants.hpp"
#include "io/table/rows.hpp"

/// A cell of the current row as a number of some kind. Anything else is an error at its place.
namespace allotter::io {

inline bool is_chance(const Cell& cell) { return !cell.is_number() || (cell.real >= 0 && cell.real <= 1); }

/// A number or a forbidden mark.
inline Cell data_cell(const Rows& rows, std::size_t column) {
  const Cell cell = rows.value(column);
  if (!cell.is_data() || (rows.holds_chances() && !is_chance(cell)))
    rows.fail(column, why_not_data(rows.cells()[column], cell));
  return cell;
}

/// Some row ahead has a date, written as one, in this column.
bool holds_any_date(Rows& rows, std::size_t column);

double number_cell(const Rows& rows, std::size_t column, std::string_view what, double least, double most);

inline double amount_cell(const Rows& rows, std::size_t column, std::string_view what) {
  return number_cell(rows, column, what, 0, kLargestNumber);
}

inline double coordinate_cell(const Rows& rows, std::size_t column, double most) {
  return number_cell(rows, column, "the coordinate", -most, most);
}

std::int64_t integer_cell(const Rows& rows, std::size_t column, std::string_view what, std::int64_t least,
                          std::int64_t most);

}  // namespace allotter::io
