#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>
#include <vector>

#include "io/table/cell.hpp"

/// Numbers with units, whether the unit stands in the cell, in its column's title or in an option.
namespace allotter::io {

struct Unit {
  enum class Dimension : std::uint8_t { time, length, score };

  /// In the plural, such as "hours". The word lists give its spellings, under "in hours".
  std::string_view name;
  Dimension dimension;
  /// In seconds or metres. A day of any kind is 24 hours here; a calendar knows better.
  double size;

  friend bool operator==(const Unit&, const Unit&) = default;
};

struct Quantity {
  double amount;
  Unit unit;

  /// Nothing if that unit measures something else. Among times, "m" is minutes.
  [[nodiscard]] std::optional<double> in(const Unit& other) const;
};

inline constexpr Unit kSeconds{"seconds", Unit::Dimension::time, 1};
inline constexpr Unit kMinutes{"minutes", Unit::Dimension::time, 60};
inline constexpr Unit kHours{"hours", Unit::Dimension::time, 3600};
inline constexpr Unit kMetres{"metres", Unit::Dimension::length, 1};

std::optional<Unit> unit_called(std::string_view word);

/// The unit of "Duration (weeks)", "length_km" or "Hours per week".
std::optional<Unit> unit_in_title(std::string_view title);

/// A comma is a decimal mark unless three digits follow it.
Cell parse_in_either_style(std::string_view digits);

using AmountParser = std::function<Cell(std::string_view)>;

/// Such as "20 min", "1,5 Std." or "3 days?". One of several parts, such as "1h 30min", is in its last unit.
std::optional<Quantity> parse_quantity(std::string_view text,
                                       const AmountParser& parse_amount = parse_in_either_style);
/// The parts of "1w 2d", for a caller whose week or day has a length of its own. Empty if it is no quantity.
std::vector<Quantity> parse_parts(std::string_view text,
                                  const AmountParser& parse_amount = parse_in_either_style);

}  // namespace allotter::io
