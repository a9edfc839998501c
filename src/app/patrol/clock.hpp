#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "app/layers.hpp"
#include "io/table/dates.hpp"

namespace allotter::app {

/// The seconds in "90s", "5min", "1.5h", "365d", "2w" or "1y". A bare unit is one of it.
std::optional<double> parse_duration(std::string_view text);

/// Such as "5 min" or "30 days".
std::string duration_in_words(double seconds);

/// Turns real durations and times into steps.
struct Clock {
  /// The seconds in a step, where a step is a real duration.
  std::optional<double> step;
  /// Time 0.
  Moment begin;
  /// The order of a date's parts, if the user gave it.
  std::optional<std::string> dates;

  /// A bare number is in steps already. Throws InputError, naming `what`.
  [[nodiscard]] double steps_in(std::string_view duration, std::string_view what) const;
  /// A number of steps from time 0, or a time. One with no date is its nearest occurrence to time 0,
  /// or its last or next.
  enum class Occurrence : std::uint8_t { nearest, last, next };
  [[nodiscard]] std::optional<double> step_at(std::string_view time, Occurrence occurrence) const;
  [[nodiscard]] std::string shown(double steps) const;
};

}  // namespace allotter::app
