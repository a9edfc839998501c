#include "io/table/clock.hpp"

#include <fmt/format.h>

#include <array>
#include <charconv>
#include <chrono>
#include <cmath>

#include "allotter/error.hpp"
#include "core/text.hpp"
#include "io/table/cell.hpp"

namespace allotter::io {
namespace {

constexpr double kDay = 86'400;

/// Consumes `lead` and a whole number of at most `digits` digits, if they come next.
std::optional<int> take_field(std::string_view& text, std::string_view lead, std::size_t digits) {
  int number = 0;
  if (!text.starts_with(lead)) return std::nullopt;
  const std::string_view rest = text.substr(lead.size(), digits);
  const auto [end, error] = std::from_chars(rest.data(), rest.data() + rest.size(), number);
  if (error != std::errc() || rest[0] == '-') return std::nullopt;
  text.remove_prefix(end - text.data());
  return number;
}

}  // namespace

std::optional<double> parse_duration(std::string_view text) {
  static constexpr std::array<std::pair<std::string_view, double>, 6> kUnits{
      {{"s", 1}, {"min", 60}, {"h", 3600}, {"d", kDay}, {"w", 7 * kDay}, {"y", 365.25 * kDay}}};
  for (const auto& [unit, seconds] : kUnits) {
    if (!text.ends_with(unit)) continue;
    text.remove_suffix(unit.size());
    while (text.ends_with(' ')) text.remove_suffix(1);
    const Cell count = parse_cell(text.empty() ? "1" : text);
    return count.is_number() && count.real >= 0 && count.real < 1e12 ? std::optional(count.real * seconds)
                                                                     : std::nullopt;
  }
  return std::nullopt;
}

std::optional<Moment> parse_moment(std::string_view text) {
  Moment moment{0, text.size() > 4 && text[4] == '-'};
  if (moment.has_date) {
    const auto year = take_field(text, "", 4);
    const auto month = take_field(text, "-", 2);
    const auto day = take_field(text, "-", 2);
    const auto date = std::chrono::year(year.value_or(0)) / month.value_or(0) / day.value_or(0);
    if (!year || !date.ok()) return std::nullopt;
    moment.seconds = kDay * static_cast<double>(std::chrono::sys_days(date).time_since_epoch().count());
    if (text.empty()) return moment;
    if (text[0] != ' ' && text[0] != 'T') return std::nullopt;
    text.remove_prefix(1);
  }
  const auto hour = take_field(text, "", 2);
  const auto minute = take_field(text, ":", 2);
  const int second = take_field(text, ":", 2).value_or(0);
  take_field(text, ".", 9);
  if (!hour || !minute || *hour > 23 || *minute > 59 || second > 60 || !(text.empty() || text == "Z"))
    return std::nullopt;
  moment.seconds += 3600 * *hour + 60 * *minute + second;
  return moment;
}

std::string to_string(const Moment& moment, bool with_seconds) {
  const double days = std::floor(std::round(moment.seconds) / kDay);
  const auto second = static_cast<int>(std::round(moment.seconds) - days * kDay);
  std::string text = fmt::format("{:02}:{:02}", second / 3600, second / 60 % 60);
  if (with_seconds) text += fmt::format(":{:02}", second % 60);
  if (!moment.has_date) return days == 0 ? text : fmt::format("{} (day {})", text, days + 1);
  const std::chrono::year_month_day date{
      std::chrono::sys_days(std::chrono::days(static_cast<int>(std::min(days, 1e7))))};
  return fmt::format("{}-{:02}-{:02} {}", static_cast<int>(date.year()), static_cast<unsigned>(date.month()),
                     static_cast<unsigned>(date.day()), text);
}

double Clock::steps_in(std::string_view duration, std::string_view what) const {
  if (const Cell cell = parse_cell(duration); cell.is_number() && cell.real >= 0) return cell.real;
  const std::optional<double> seconds = parse_duration(duration);
  if (!seconds)
    throw InputError(
        fmt::format("{} needs a number of steps, or a duration such as 90s, 5min, 8h or 365d, not {}", what,
                    quote(duration)));
  if (!step)
    throw InputError(
        fmt::format("{} is a real duration, so say how long a step is, as in `step=5min`", what));
  return *seconds / *step;
}

std::optional<double> Clock::step_at(std::string_view time, Occurrence occurrence) const {
  if (const Cell cell = parse_cell(time); cell.is_number()) return cell.real;
  const std::optional<Moment> moment = parse_moment(time);
  if (!moment || !step || (moment->has_date && !begin.has_date)) return std::nullopt;
  const double seconds = moment->seconds - begin.seconds;
  if (moment->has_date) return seconds / *step;
  double offset = std::remainder(seconds, kDay);
  if (occurrence == Occurrence::last && offset > 0) offset -= kDay;
  if (occurrence == Occurrence::next && offset < 0) offset += kDay;
  return offset / *step;
}

std::string Clock::shown(double steps) const {
  return to_string({begin.seconds + steps * *step, begin.has_date},
                   std::fmod(*step, 60) != 0 || std::fmod(begin.seconds, 60) != 0);
}

}  // namespace allotter::io
