#include <utility>

#include "app/schedule/draft_table.hpp"

namespace allotter::app {
namespace {

/// Such as "3 days", or "1.5 wks?" for an estimate.
std::optional<std::pair<double, Title>> amount_and_unit(std::string_view text) {
  const std::size_t split = text.find_first_not_of("0123456789.,");
  if (split == 0 || split == std::string_view::npos) return std::nullopt;
  const std::string_view digits = text.substr(0, split);
  const bool has_decimal_comma = digits.find(',') != std::string_view::npos && digits.rfind(',') + 4 != split;
  const Cell amount = parse_written(digits, has_decimal_comma ? Decimal::comma : Decimal::point, false);
  const Title unit(text.substr(split));
  const bool is_unit =
      std::ranges::any_of(std::array{"in hours", "in days", "in working days", "in weeks", "in months"},
                          [&](const char* meaning) { return unit.means(meaning); });
  return amount.is_number() && is_unit ? std::optional(std::pair(amount.real, unit)) : std::nullopt;
}

}  // namespace

std::string unit_in_title(std::string_view title) {
  const std::size_t open = title.find_last_of("([ _");
  const std::string unit(title.substr(open == std::string_view::npos ? 0 : open + 1));
  return amount_and_unit("1 " + unit) ? Title(unit).words()[0] : "";
}

std::optional<Index> ScheduleDraft::periods_in(std::string_view duration, const Origin& origin) {
  // A project tool's usual calendar.
  constexpr double kHoursADay = 8;
  constexpr double kWeeksAMonth = 4;
  const auto written = amount_and_unit(duration);
  if (!written) return std::nullopt;
  const auto& [amount, unit] = *written;
  const auto [kind, days] = step.value_or(PeriodLength());
  const bool is_working = kind == PeriodLength::Kind::working_day;
  const double week = is_working ? static_cast<double>((~weekend.value_or(kUsualWeekend)).count()) : 7;
  const bool suits_step = kind == PeriodLength::Kind::month
                              ? unit.means("in months")
                              : is_working || unit.means("in days") || unit.means("in weeks");
  if (!suits_step) {
    origin.fail(fmt::format("{} is no fixed number of periods; give `step={}`", quote(duration),
                            unit.means("in months") ? "month" : "workday"));
  }
  const double periods = kind == PeriodLength::Kind::month ? amount
                         : unit.means("in hours")          ? amount / kHoursADay
                         : unit.means("in weeks")          ? amount * week / days
                         : unit.means("in months")         ? amount * week * kWeeksAMonth
                                                           : amount / days;
  if (periods > kMostPeriods)
    origin.fail(fmt::format("{} is more than {} periods", quote(duration), kMostPeriods));
  const auto whole = static_cast<Index>(std::ceil(periods - 1e-9));
  if (whole != amount && !std::exchange(has_told_of_units, true))
    origin.source->note(fmt::format("durations count in whole periods, so {} is {}", quote(duration),
                                    counted(whole, "period")));
  return whole;
}

}  // namespace allotter::app
