#pragma once

#include <array>
#include <charconv>
#include <cstdint>
#include <string>
#include <string_view>

#include "core/base/platform.hpp"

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

/// The common case, made to be inlined: up to 15 digits alone, or digits around a point if that is allowed.
/// So few digits and a power of ten are both exact in a double, so their quotient is rounded correctly.
/// Returns the kind, which is `word` for any other text.
inline Cell::Kind parse_plain(std::string_view text, bool allows_point, double& value) {
  static constexpr auto kPowers = std::to_array<double>(
      {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15});
  const char* at = text.data();
  const char* const end = at + text.size();
  std::uint64_t digits = 0;
  const auto read_digits = [&] {
    for (; at < end && *at >= '0' && *at <= '9'; ++at) digits = 10 * digits + (*at - '0');
    value = static_cast<double>(static_cast<std::int64_t>(digits));
  };
  read_digits();
  if (at == text.data()) return Cell::Kind::word;
  if (at == end) return text.size() < kPowers.size() ? Cell::Kind::integer : Cell::Kind::word;
  if (*at != '.' || !allows_point) return Cell::Kind::word;
  if (text.size() > kPowers.size()) {
    const auto [stop, error] = platform::parse_real(end - text.size(), end, value);
    return stop == end && error == std::errc() ? Cell::Kind::real : Cell::Kind::word;
  }
  const auto decimals = static_cast<std::size_t>(end - ++at);
  read_digits();
  value /= kPowers[decimals];
  return at == end ? Cell::Kind::real : Cell::Kind::word;
}

/// A number as a program writes it. "85%" is 0.85.
Cell parse_cell(std::string_view text);

enum class Decimal : bool { point, comma };

/// A number as a person writes it: also with this decimal mark, thousands separators, a currency sign, or
/// an accountant's brackets for a minus. A plain space separates thousands only if `spaces_group`.
Cell parse_written(std::string_view text, Decimal decimal, bool spaces_group);

/// Why a cell was refused as data: it is not a number, or not a chance.
std::string why_not_data(std::string_view text, const Cell& cell);

}  // namespace allotter::io
