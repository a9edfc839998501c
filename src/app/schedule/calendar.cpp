#include "app/schedule/calendar.hpp"

#include <array>
#include <charconv>
#include <chrono>

#include "core/text.hpp"
#include "io/table/clock.hpp"

namespace allotter::app {
namespace {

std::optional<Index> day_number(unsigned year, unsigned month, unsigned day) {
  if (year < 1900 || year > 9999 || month > 12 || day > 31) return std::nullopt;
  const auto date =
      std::chrono::year(static_cast<int>(year)) / std::chrono::month(month) / std::chrono::day(day);
  if (!date.ok()) return std::nullopt;
  return static_cast<Index>(std::chrono::sys_days(date).time_since_epoch().count());
}

}  // namespace

std::optional<WrittenDate> parse_date(std::string_view text) {
  std::array<unsigned, 3> parts{};
  char separator = 0;
  for (std::size_t part = 0; part < parts.size(); ++part) {
    text = trimmed(text);
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), parts.at(part));
    text.remove_prefix(end - text.data());
    if (part == 0 && !text.empty()) separator = text[0];
    if (error != std::errc() || (part < 2 && !text.starts_with(separator))) return std::nullopt;
    if (text.starts_with(separator)) text.remove_prefix(1);
  }
  if (text.starts_with('T')) text.remove_prefix(1);
  const auto time = parse_moment(trimmed(text));
  if ((separator != '-' && separator != '/' && separator != '.') ||
      !(text.empty() || (time && time->seconds == 0)))
    return std::nullopt;
  const auto [first, second, third] = parts;
  const auto usual = first > 31 ? day_number(first, second, third) : day_number(third, second, first);
  const WrittenDate date{usual, first > 31 || separator == '.' ? usual : day_number(third, first, second)};
  return date.day_first || date.month_first ? std::optional(date) : std::nullopt;
}

std::string date_text(Index day) {
  const std::string text = to_string(Moment{86'400.0 * day, true}, false);
  return text.substr(0, text.find(' '));
}

}  // namespace allotter::app
