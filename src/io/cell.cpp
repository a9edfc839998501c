#include "io/cell.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>

#include "core/pair_storage.hpp"
#include "core/text.hpp"

namespace allotter::io {
namespace {

/// Moving the decimal point in the text gives the very double that "0.85" does.
Cell parse_percentage(std::string_view digits) {
  const Cell cell = parse_cell(std::string(digits.substr(0, digits.find_last_not_of(' ') + 1)) + "e-2");
  return cell.kind == Cell::Kind::real ? cell : Cell{Cell::Kind::word};
}

}  // namespace

Cell parse_cell(std::string_view text) {
  if (text.empty() || text == "x" || text == "X" || text == "-") return {Cell::Kind::forbidden, kInfinity};
  if (text.back() == '%') return parse_percentage(text.substr(0, text.size() - 1));
  if (text.size() > 1 && text[0] == '+' && text[1] != '-') text.remove_prefix(1);
  const char* begin = text.data();
  const char* end = begin + text.size();
  Cell cell{Cell::Kind::integer};
  const auto as_integer = std::from_chars(begin, end, cell.integer);
  if (as_integer.ptr == end && as_integer.ec == std::errc()) {
    cell.real = static_cast<double>(cell.integer);
    return cell;
  }
  const auto as_real = std::from_chars(begin, end, cell.real);
  if (as_real.ptr != end) return {Cell::Kind::word};
  const bool rounded_integer = as_integer.ptr == end && fmt::format("{:.0f}", cell.real) != text;
  if (as_real.ec != std::errc() || std::isnan(cell.real) || rounded_integer) return {Cell::Kind::unusable};
  return {std::isinf(cell.real) ? Cell::Kind::forbidden : Cell::Kind::real, cell.real};
}

std::string why_not_data(std::string_view text) {
  const Cell cell = parse_cell(text);
  if (cell.is_number()) {
    const bool looks_like_percent = cell.real > 1 && cell.real <= 100 && !text.ends_with('%');
    return fmt::format("a probability must be from 0 to 1, not {}{}", text,
                       looks_like_percent ? fmt::format("; did you mean {}%?", text) : "");
  }
  if (cell.kind == Cell::Kind::word) return quote(text) + " is not a number";
  if (lower_case(text).find("nan") != std::string::npos) {
    return "the value is NaN; a forbidden pair is an empty cell, x, - or inf";
  }
  return quote(text) + " is too large or too small to hold exactly";
}

double amount_cell(const Rows& rows, std::size_t column, std::string_view what) {
  const Cell cell = parse_cell(rows.cells()[column]);
  if (!cell.is_number() || cell.real < 0 || cell.real > 1e100) {
    rows.fail(column,
              fmt::format("{} must be a number from 0 to 1e100, not {}", what, quote(rows.cells()[column])));
  }
  return cell.real;
}

double coordinate_cell(const Rows& rows, std::size_t column, double most) {
  const Cell cell = parse_cell(rows.cells()[column]);
  if (cell.is_number() && std::abs(cell.real) <= most) return cell.real;
  rows.fail(column, fmt::format("the coordinate must be a number from -{0:g} to {0:g}, not {1}", most,
                                quote(rows.cells()[column])));
}

std::int64_t integer_cell(const Rows& rows, std::size_t column, std::string_view what, std::int64_t least,
                          std::int64_t most) {
  const Cell cell = parse_cell(rows.cells()[column]);
  if (cell.kind != Cell::Kind::integer || cell.integer < least || cell.integer > most) {
    rows.fail(column, fmt::format("{} must be a whole number from {} to {}, not {}", what, least, most,
                                  quote(rows.cells()[column])));
  }
  return cell.integer;
}

}  // namespace allotter::io
