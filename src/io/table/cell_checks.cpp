#include "io/table/cell_checks.hpp"

#include <fmt/format.h>

#include <cmath>

#include <algorithm>
#include "core/base/text.hpp"
#include "io/table/dates.hpp"

namespace allotter::io {

bool holds_any_date(Rows& rows, std::size_t column) {
  return std::ranges::any_of(rows.ahead(), [&](const Row& row) {
    const auto time = column < row.cells.size() ? parse_time(row.cells[column]) : std::nullopt;
    return time && time->has_date();
  });
}

double number_cell(const Rows& rows, std::size_t column, std::string_view what, double least, double most) {
  const Cell cell = rows.value(column);
  if (cell.is_number() && cell.real >= least && cell.real <= most) return cell.real;
  rows.fail(column, fmt::format("{} must be a number from {:g} to {:g}, not {}", what, least, most,
                                quote(rows.cells()[column])));
}

std::int64_t integer_cell(const Rows& rows, std::size_t column, std::string_view what, std::int64_t least,
                          std::int64_t most) {
  Cell cell = rows.value(column);
  if (cell.kind == Cell::Kind::real && std::abs(cell.real) < 0x1p53 && cell.real == std::floor(cell.real))
    cell = {Cell::Kind::integer, cell.real, static_cast<std::int64_t>(cell.real)};
  if (cell.kind != Cell::Kind::integer || cell.integer < least || cell.integer > most) {
    rows.fail(column, fmt::format("{} must be a whole number from {} to {}, not {}", what, least, most,
                                  quote(rows.cells()[column])));
  }
  return cell.integer;
}

}  // namespace allotter::io
