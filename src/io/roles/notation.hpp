#pragma once

#include <optional>
#include <string_view>

#include "allotter/pair_table.hpp"

/// The ways in which people write a number without plain digits.
namespace allotter::io {

/// The rank in a title such as "2nd choice", "Preference 2", "Zweitwunsch" or "Your choices [2nd]".
std::optional<Index> rank_in_title(std::string_view title);
/// The rank in a cell such as "2nd" or "Second choice".
std::optional<Index> rank_in_cell(std::string_view text);

/// The number of a point on a scale, as in "1 (most preferred)" or "5 - very keen".
std::optional<Index> scale_point(std::string_view text);

/// A length of time with colons.
struct ClockTime {
  /// "1:30" is 90, whether it is hours and minutes or minutes and seconds, and so is "1:30:00".
  double sixtieths;
  bool has_three_parts;
  /// It has two parts and a fraction, as "1:02.5" has, so it is surely minutes and seconds.
  bool is_lap;
};

std::optional<ClockTime> clock_time(std::string_view text);

/// A day, a date, a time or a shift, such as "Mon am", "Day3" or "04-14-0930".
bool is_time_slot(std::string_view name);

/// A number, a quantity, a rank, a time or a mark.
bool may_be_value(std::string_view cell);

}  // namespace allotter::io
