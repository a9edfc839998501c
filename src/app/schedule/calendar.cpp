#include "app/schedule/calendar.hpp"

#include <algorithm>
#include <chrono>
#include <ranges>

#include "core/base/text.hpp"
#include "io/table/cell.hpp"
#include "io/table/words.hpp"

namespace allotter::app {
namespace {

/// Dates are kept within about 27,000 years of 1970.
constexpr Index kFarthestDay = 10'000'000;
/// A Monday before any of them.
constexpr Index kFirstMonday = 4 - 7 * (kFarthestDay / 7 + 2);

Index weekday_of(Index day) { return (day - kFirstMonday) % 7; }

}  // namespace

std::optional<PeriodLength> PeriodLength::parse(std::string_view text) {
  const Title title(text);
  if (title.means("in working days")) return PeriodLength{Kind::working_day};
  if (title.means("in months")) return PeriodLength{Kind::month};
  if (title.means("in days") || title.means("in calendar days")) return PeriodLength();
  if (title.means("in weeks")) return PeriodLength{Kind::days, 7};
  const Cell cell = parse_cell(text);
  if (!cell.is_number() || cell.real < 1 || cell.real > 366 || cell.real != std::floor(cell.real)) return {};
  return PeriodLength{Kind::days, static_cast<Index>(cell.real)};
}

std::optional<Weekdays> parse_weekdays(std::string_view text) {
  static constexpr auto kNames =
      std::to_array<std::pair<std::string_view, std::string_view>>({{"mondays", "월요일"},
                                                                    {"tuesdays", "화요일"},
                                                                    {"wednesdays", "수요일"},
                                                                    {"thursdays", "목요일"},
                                                                    {"fridays", "금요일"},
                                                                    {"saturdays", "토요일"},
                                                                    {"sundays", "일요일"}});
  Weekdays days;
  std::string spaced;
  for (const char c : text) c == '-' || c == '~' ? spaced += " to " : spaced += c;
  if (const std::size_t dash = spaced.find("–"); dash != std::string::npos) spaced.replace(dash, 3, " to ");
  const Title title(spaced);
  std::size_t last = 0;
  bool is_range = false;
  for (const std::string& word : title.words()) {
    is_range = is_range || (word == "to" && days.any());
    if (word == "and" || word == "none" || word == "to") continue;
    const auto day = std::ranges::find_if(kNames, [&](const auto& names) {
      return word.size() >= 3 && (names.first.starts_with(word) || names.second.starts_with(word));
    });
    if (day == kNames.end()) return std::nullopt;
    const auto named = static_cast<std::size_t>(day - kNames.begin());
    for (; is_range && last != named; last = (last + 1) % days.size()) days.set(last);
    days.set(last = named);
    is_range = false;
  }
  return title.words().empty() || days.all() ? std::nullopt : std::optional(days);
}

Calendar::Calendar(Index first_day, PeriodLength length, Weekdays weekend, std::vector<Index> holidays)
    : length_(length), weekend_(weekend), holidays_(std::move(holidays)), first_day_(first_day) {
  std::erase_if(holidays_, [&](Index day) { return weekend_[weekday_of(day)]; });
  std::ranges::sort(holidays_);
  holidays_.erase(std::ranges::unique(holidays_).begin(), holidays_.end());
  origin_ =
      length.kind == PeriodLength::Kind::month ? periods_until(first_day) : periods_until(first_day - 1) + 1;
}

Index Calendar::periods_until(Index day) const {
  if (length_.kind == PeriodLength::Kind::days)
    return (day - first_day_ - (day < first_day_ ? length_.days - 1 : 0)) / length_.days;
  if (length_.kind == PeriodLength::Kind::month) {
    const std::chrono::year_month_day date{std::chrono::sys_days(std::chrono::days(day))};
    return 12 * static_cast<int>(date.year()) + static_cast<Index>(static_cast<unsigned>(date.month()));
  }
  const Weekdays worked = ~weekend_;
  return (day - kFirstMonday) / 7 * static_cast<Index>(worked.count()) +
         static_cast<Index>((worked << (6 - weekday_of(day))).count()) -
         static_cast<Index>(std::ranges::upper_bound(holidays_, day) - holidays_.begin());
}

Index Calendar::period_of(Index day) const { return periods_until(day) - origin_; }

Index Calendar::first_day(Index period) const {
  // A first month may be a part of one.
  if (period == 0 && length_.kind == PeriodLength::Kind::month) return first_day_;
  const auto days = std::views::iota(-kFarthestDay, kFarthestDay);
  return *std::ranges::partition_point(days, [&](Index day) { return period_of(day) < period; });
}

Index Calendar::last_day(Index period) const {
  return length_.kind == PeriodLength::Kind::working_day ? first_day(period) : first_day(period + 1) - 1;
}

}  // namespace allotter::app
