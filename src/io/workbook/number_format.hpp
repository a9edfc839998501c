#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

/// The part of a cell's number format that changes what the cell means. Rounding, colours, currencies and
/// other labels do not.
namespace allotter::io {

enum class Shown : std::uint8_t { number, date, clock, duration };

struct NumberFormat {
  Shown shown = Shown::number;
  /// A format such as 00000 pads a whole number to this many digits.
  std::size_t digits = 0;
  /// A format such as 0.00 pads a fraction to this many decimals, and so does mm:ss.00.
  std::size_t decimals = 0;
  /// Minutes and seconds with no hours, as on a stopwatch.
  bool is_lap = false;
  /// A unit of time that follows the number, as in 0" weeks".
  std::string unit = {};
};

/// For a code as in ECMA-376 part 1, 18.8.31.
NumberFormat format_of_code(std::string_view code);
/// The built-in formats, the East Asian ones included.
NumberFormat format_of_id(std::size_t id);

/// Such as 2027-03-01, 2027-03-01 08:30, 00:01:30.45 or 25:00:00. A lap always has its hours and seconds.
std::string shown_time(double serial, const NumberFormat& format, bool counts_from_1904);

/// The serial number of a local time in ISO 8601, which is how a strict workbook stores one.
std::optional<double> serial_of_iso(std::string_view text, bool counts_from_1904);

}  // namespace allotter::io
