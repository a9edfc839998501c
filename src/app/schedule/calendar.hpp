#pragma once

#include <algorithm>
#include <string>

#include "app/layers.hpp"
#include "io/table/dates.hpp"

namespace allotter::app {

/// The dates of a schedule's periods.
struct Calendar {
  Index first_day = 0;
  Index days_a_period = 1;

  /// From 0. It is negative before the first day.
  [[nodiscard]] Index period_of(Index day) const {
    return (day - first_day - (day < first_day ? days_a_period - 1 : 0)) / days_a_period;
  }
  [[nodiscard]] std::string first_date(Index period) const {
    return date_text(static_cast<Index>(std::clamp(first_day + 1.0 * period * days_a_period, -1e7, 1e7)));
  }
  [[nodiscard]] std::string last_date(Index period) const {
    return date_text(first_day + (period + 1) * days_a_period - 1);
  }
};

}  // namespace allotter::app
