#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "allotter/pair_table.hpp"
#include "app/layers.hpp"

namespace allotter::app {

/// A date as it was written, in days since 1970 began. The readings differ only for one such as 3/4/2027,
/// and one is absent where it is no date that way round.
struct WrittenDate {
  std::optional<Index> day_first;
  std::optional<Index> month_first;
};

/// 2027-03-01, 2027/3/1, "2027. 3. 1.", 1.3.2027 or 1/3/2027, perhaps with midnight after it.
std::optional<WrittenDate> parse_date(std::string_view text);

/// Such as 2027-03-01.
std::string date_text(Index day);

/// The dates of a schedule's periods.
struct Calendar {
  Index first_day = 0;
  Index days_a_period = 1;

  /// From 0. It is negative before the first day.
  [[nodiscard]] Index period_of(Index day) const {
    return (day - first_day - (day < first_day ? days_a_period - 1 : 0)) / days_a_period;
  }
  [[nodiscard]] std::string first_date(Index period) const {
    return date_text(first_day + period * days_a_period);
  }
  [[nodiscard]] std::string last_date(Index period) const {
    return date_text(first_day + (period + 1) * days_a_period - 1);
  }
};

}  // namespace allotter::app
