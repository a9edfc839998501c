#include <utility>

#include "app/schedule/draft_table.hpp"

namespace allotter::app {

std::optional<Index> ScheduleDraft::periods_in(std::string_view duration, const Origin& origin) {
  // A project tool's usual calendar.
  constexpr double kHoursADay = 8;
  constexpr double kWeeksAMonth = 4;
  const std::vector<Quantity> parts = parse_parts(duration);
  if (parts.empty() || parts[0].unit.dimension != Unit::Dimension::time) return std::nullopt;
  const auto [kind, days] = step.value_or(PeriodLength());
  const bool is_working = kind == PeriodLength::Kind::working_day;
  const double week = is_working ? static_cast<double>((~weekend.value_or(kUsualWeekend)).count()) : 7;
  double periods = 0;
  for (const Quantity& part : parts) {
    const auto& [amount, unit] = part;
    const bool is_elapsed = unit.name == "calendar days";
    const bool suits_step = kind == PeriodLength::Kind::month ? unit.name == "months"
                            : is_working                      ? !is_elapsed && unit.name != "years"
                                         : is_elapsed || unit.name == "days" || unit.name == "weeks";
    if (!suits_step) {
      origin.fail(fmt::format("{} is no fixed number of periods; give `step={}`", quote(duration),
                              unit.name == "months" ? "month"
                              : is_elapsed          ? "day"
                                                    : "workday"));
    }
    periods += kind == PeriodLength::Kind::month ? amount
               : unit.size <= kHours.size        ? *part.in(kHours) / kHoursADay
               : unit.name == "weeks"            ? amount * week / days
               : unit.name == "months"           ? amount * week * kWeeksAMonth
                                                 : amount / days;
  }
  if (periods > kMostPeriods)
    origin.fail(fmt::format("{} is more than {} periods", quote(duration), kMostPeriods));
  const auto whole = static_cast<Index>(std::ceil(periods - 1e-9));
  if (whole != parts[0].amount && !std::exchange(has_told_of_units, true))
    origin.source->note(fmt::format("durations count in whole periods, so {} is {}", quote(duration),
                                    counted(whole, "period")));
  return whole;
}

}  // namespace allotter::app
