#pragma once

#include <bitset>
#include <string>
#include <vector>

#include "app/layers.hpp"
#include "io/table/dates.hpp"

namespace allotter::app {

/// How long a period is.
struct PeriodLength {
  enum class Kind : std::uint8_t { days, working_day, month };

  /// Nothing unless the text is day, week, working day, month or a number of days.
  static std::optional<PeriodLength> parse(std::string_view text);

  Kind kind = Kind::days;
  Index days = 1;
};

/// The days of the week, from Monday.
using Weekdays = std::bitset<7>;
inline constexpr Weekdays kUsualWeekend = 0b1100000;

/// Such as "Sat, Sun" or "none".
std::optional<Weekdays> parse_weekdays(std::string_view text);

/// The dates of a schedule's periods. Periods count from 0, and may lie outside the horizon.
class Calendar {
 public:
  /// The days off count only where a period is a working day. Some day of the week must be worked.
  Calendar(Index first_day, PeriodLength length, Weekdays weekend, std::vector<Index> holidays);

  /// A day off belongs to the period before it.
  [[nodiscard]] Index period_of(Index day) const;
  [[nodiscard]] bool is_off(Index day) const { return day > last_day(period_of(day)); }
  [[nodiscard]] Index first_day(Index period) const;
  [[nodiscard]] Index last_day(Index period) const;
  [[nodiscard]] std::string first_date(Index period) const { return date_text(first_day(period)); }
  [[nodiscard]] std::string last_date(Index period) const { return date_text(last_day(period)); }
  [[nodiscard]] const PeriodLength& length() const { return length_; }

 private:
  /// The periods that begin on or before this day, counted from some fixed day.
  [[nodiscard]] Index periods_until(Index day) const;

  PeriodLength length_;
  Weekdays weekend_;
  /// Sorted, and without those that fall on a weekend.
  std::vector<Index> holidays_;
  Index first_day_;
  /// What periods_until gives for period 0.
  Index origin_ = 0;
};

}  // namespace allotter::app
