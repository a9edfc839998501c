#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace allotter::io {

/// The seconds in "90s", "5min", "1.5h", "365d", "2w" or "1y". A bare unit is one of it.
std::optional<double> parse_duration(std::string_view text);

/// A local time, with no zone.
struct Moment {
  /// Since 1970 began or, with no date, since midnight.
  double seconds = 0;
  bool has_date = false;
};

/// "2025-03-01", "2025-03-01 08:30", "2025-03-01T08:30:15" or "08:30". A final Z is ignored.
std::optional<Moment> parse_moment(std::string_view text);

std::string to_string(const Moment& moment, bool with_seconds);

/// Turns real durations and times into steps.
struct Clock {
  /// The seconds in a step, where a step is a real duration.
  std::optional<double> step;
  /// Time 0.
  Moment begin;

  /// A bare number is in steps already. Throws InputError, naming `what`.
  [[nodiscard]] double steps_in(std::string_view duration, std::string_view what) const;
  /// A number of steps from time 0, or a time. One with no date is its nearest occurrence to time 0,
  /// or its last or next.
  enum class Occurrence : std::uint8_t { nearest, last, next };
  [[nodiscard]] std::optional<double> step_at(std::string_view time, Occurrence occurrence) const;
  [[nodiscard]] std::string shown(double steps) const;
};

}  // namespace allotter::io
