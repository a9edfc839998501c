#include "io/table/cell.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "core/base/constants.hpp"
#include "core/base/platform.hpp"
#include "core/base/text.hpp"

namespace allotter::io {
namespace {

/// Moving the decimal point in the text gives the very double that "0.85" does.
Cell parse_percentage(std::string_view digits) {
  const Cell cell = parse_cell(std::string(digits.substr(0, digits.find_last_not_of(' ') + 1)) + "e-2");
  return cell.kind == Cell::Kind::real ? cell : Cell{Cell::Kind::word};
}

bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// Every form of parse_cell.
[[gnu::noinline]] Cell parse_any(std::string_view text) {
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
  const auto as_real = platform::parse_real(begin, end, cell.real);
  if (as_real.ptr != end) return {Cell::Kind::word};
  const bool rounded_integer = as_integer.ptr == end && fmt::format("{:.0f}", cell.real) != text;
  if (as_real.ec != std::errc() || std::isnan(cell.real) || rounded_integer) return {Cell::Kind::unusable};
  return {std::isinf(cell.real) ? Cell::Kind::forbidden : Cell::Kind::real, cell.real};
}

constexpr auto kMinuses = std::to_array<std::string_view>({"-", "\u2212"});
/// CP949 has the won where ASCII has the backslash.
constexpr auto kCurrencies =
    std::to_array<std::string_view>({"$", "€", "£", "¥", "₩", "￦", "\\", "원", "₹", "US$", "R$", "USD",
                                     "EUR", "GBP", "KRW", "JPY", "CHF", "kr", "zł"});

template <class Signs>
bool take_front(std::string_view& text, const Signs& signs) {
  const auto sign = std::ranges::find_if(signs, [&](std::string_view one) { return text.starts_with(one); });
  if (sign != signs.end()) text = trimmed(text.substr(sign->size()));
  return sign != signs.end();
}

template <class Signs>
bool take_back(std::string_view& text, const Signs& signs) {
  const auto sign = std::ranges::find_if(signs, [&](std::string_view one) { return text.ends_with(one); });
  if (sign != signs.end()) text = trimmed(text.substr(0, text.size() - sign->size()));
  return sign != signs.end();
}

/// Moves the digits before the decimal mark to `plain`. Separators must cut them into threes.
bool take_whole_part(std::string_view& text, std::string& plain, Decimal decimal, bool spaces_group) {
  const auto separators = std::to_array<std::string_view>(
      {decimal == Decimal::point ? "," : ".", "'", "\u2019", "\u00a0", "\u202f", spaces_group ? " " : "'"});
  for (bool is_first = true;; is_first = false) {
    const std::string_view digits(text.begin(), std::ranges::find_if_not(text, is_digit));
    plain += digits;
    text.remove_prefix(digits.size());
    if (!is_first && digits.size() != 3) return false;
    if (!take_front(text, separators)) return true;
    if (is_first && (digits.size() > 3 || digits.starts_with('0'))) return false;
  }
}

}  // namespace

Cell parse_cell(std::string_view text) {
  double value = 0;
  const Cell::Kind kind = parse_plain(text, true, value);
  if (kind == Cell::Kind::word) return parse_any(text);
  return {kind, value, kind == Cell::Kind::integer ? static_cast<std::int64_t>(value) : 0};
}

Cell parse_written(std::string_view text, Decimal decimal, bool spaces_group) {
  text = trimmed(text);
  if (text == "\u2013" || text == "\u2014") return parse_cell("-");
  const bool is_bracketed = text.size() > 2 && text.front() == '(' && text.back() == ')';
  if (is_bracketed) text = trimmed(text.substr(1, text.size() - 2));
  int minuses = static_cast<int>(is_bracketed) + static_cast<int>(take_front(text, kMinuses));
  const bool has_currency = take_front(text, kCurrencies) || take_back(text, kCurrencies);
  minuses += static_cast<int>(take_front(text, kMinuses));
  const bool is_percentage = !has_currency && take_back(text, std::array{std::string_view("%")});
  if (text.starts_with('+') && minuses == 0) text.remove_prefix(1);
  const char mark = decimal == Decimal::point ? '.' : ',';
  if (minuses > 1 || text.empty() || !(is_digit(text[0]) || text[0] == mark)) return {Cell::Kind::word};
  std::string plain(minuses, '-');
  if (!take_whole_part(text, plain, decimal, spaces_group)) return {Cell::Kind::word};
  if (text.find(decimal == Decimal::point ? ',' : '.') != std::string_view::npos || text.ends_with('%'))
    return {Cell::Kind::word};
  plain += text;
  std::ranges::replace(plain, mark, '.');
  return is_percentage ? parse_percentage(plain) : parse_cell(plain);
}

std::string why_not_data(std::string_view text, const Cell& cell) {
  if (cell.is_number()) {
    const bool looks_like_percent = cell.real > 1 && cell.real <= 100 && !text.ends_with('%');
    return fmt::format("a probability must be from 0 to 1, not {}{}", text,
                       looks_like_percent ? fmt::format("; did you mean {}%?", text) : "");
  }
  if (cell.kind == Cell::Kind::word && parse_cell(text).kind == Cell::Kind::integer)
    return quote(text) + " is a plain number, but the other cells are times, marks or in several units";
  if (cell.kind == Cell::Kind::word) {
    const bool is_local = parse_written(text, Decimal::point, true).is_number() ||
                          parse_written(text, Decimal::comma, true).is_number();
    return quote(text) + " is not a number" + (is_local ? " in the style of the others; see `decimal`" : "");
  }
  if (lower_case(text).find("nan") != std::string::npos) {
    return "the value is NaN; a forbidden pair is an empty cell, x, - or inf";
  }
  return quote(text) + " is too large or too small to hold exactly";
}

}  // namespace allotter::io
