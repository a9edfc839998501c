#include "io/workbook/number_format.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/base/text.hpp"
#include "io/table/dates.hpp"
#include "io/table/quantity.hpp"

namespace allotter::io {
namespace {

/// The first section of a format's code, which is that for positive numbers.
struct CodeParts {
  /// In lower case: all that is neither literal text nor in brackets, and the letters of an elapsed time.
  std::string pattern;
  /// The literal text before the pattern begins, and all the rest.
  std::string before;
  std::string after;
  /// It has [h], [mm] or the like.
  bool is_elapsed = false;
};

CodeParts parts_of_code(std::string_view code) {
  CodeParts parts;
  for (std::size_t at = 0; at < code.size() && code[at] != ';'; ++at) {
    std::string& literal = parts.pattern.empty() ? parts.before : parts.after;
    const char c = code[at];
    if (c == '"' || c == '[') {
      const std::size_t end = std::min(code.find(c == '"' ? '"' : ']', at + 1), code.size());
      const std::string_view inside = code.substr(at + 1, end - at - 1);
      if (c == '"' || (inside.starts_with('$') && !inside.starts_with("$-"))) {
        literal += inside;
      } else if (!inside.empty() && inside.find_first_not_of("hmsHMS") == std::string_view::npos) {
        parts.is_elapsed = true;
        parts.pattern += inside;
      }
      at = end;
    } else if (c == '\\' || c == '_' || c == '*') {
      ++at;
      if (c == '\\') literal += code.substr(at, 1);
    } else {
      (c == ' ' || (c & 0x80) != 0 ? literal : parts.pattern) += c;
    }
  }
  parts.pattern = lower_case(parts.pattern);
  return parts;
}

/// A label is freer than a cell: "€/h" and "weekly" are rates, "W" is watts, and 월 names a month.
bool is_unit_of_time(std::string_view label) {
  const bool is_capital = label.size() == 1 && lower_case(label) != label;
  const auto has = [&](std::string_view sign) { return label.find(sign) != std::string_view::npos; };
  if (is_capital || label.ends_with("ly") || label == "월" ||
      std::ranges::any_of(std::array{"/", "%", "$", "€", "£"}, has))
    return false;
  const std::optional<Unit> unit = unit_called(label);
  return unit && unit->dimension == Unit::Dimension::time;
}

/// Such as ".45" for 450, with at least so many decimals.
std::string decimals_of(std::int64_t thousandths, std::size_t least) {
  std::string text = fmt::format(".{:03}", thousandths);
  while (text.size() > least + 1 && text.back() == '0') text.pop_back();
  return text.size() > 1 ? text : "";
}

}  // namespace

NumberFormat format_of_code(std::string_view code) {
  constexpr std::size_t kMostDigits = 19;
  const CodeParts parts = parts_of_code(code);
  const std::string& pattern = parts.pattern;
  const auto has = [&](const char* any) { return pattern.find_first_of(any) != std::string::npos; };
  const auto has_only = [&](const char* any) { return pattern.find_first_not_of(any) == std::string::npos; };
  const std::size_t point = std::min(pattern.find(".0"), pattern.size());
  const std::size_t zeros = std::min(pattern.find_first_not_of('0', point + 1), pattern.size());
  const std::size_t decimals = point < zeros ? std::min(zeros - point - 1, kMostDigits) : 0;
  if (parts.is_elapsed || has("ydhms")) {
    const Shown shown = parts.is_elapsed          ? Shown::duration
                        : has("hs") && !has("yd") ? Shown::clock
                                                  : Shown::date;
    return {.shown = shown, .decimals = has("s") ? decimals : 0, .is_lap = has("s") && !has("ydh")};
  }
  if (!trimmed(parts.before).empty()) return {};
  const std::string_view label = trimmed(parts.after);
  // A comma at the end shows thousands.
  if (is_unit_of_time(label) && (pattern == "general" || (has_only("0#?.,") && !pattern.ends_with(','))))
    return {.unit = std::string(label)};
  if (!label.empty() || !has_only("0.")) return {};
  const bool pads = code.size() < kMostDigits && code.find_first_not_of('0') == std::string_view::npos;
  return {.digits = pads ? code.size() : 0, .decimals = decimals};
}

NumberFormat format_of_id(std::size_t id) {
  const auto within = [&](std::size_t first, std::size_t last) { return id >= first && id <= last; };
  if (id == 2) return format_of_code("0.00");
  if (within(45, 47)) return format_of_code(id == 45 ? "mm:ss" : id == 46 ? "[h]:mm:ss" : "mm:ss.0");
  if (within(18, 21) || within(32, 33)) return {Shown::clock};
  return {within(14, 22) || within(27, 36) || within(50, 58) ? Shown::date : Shown::number};
}

std::string shown_time(double serial, const NumberFormat& format, bool counts_from_1904) {
  if (!(serial >= 0 && serial < 3e6)) return "#DATE!";
  // A sum of times that passes midnight is no date in 1900.
  if (format.shown == Shown::clock && serial < 366) serial -= std::floor(serial);
  // A format that shows tenths keeps the thousandths too: Excel gives it to any time typed with a fraction.
  const std::int64_t thousandths = format.decimals > 0 ? std::llround(serial * kSecondsADay * 1000)
                                                       : 1000 * std::llround(serial * kSecondsADay);
  const std::int64_t whole = thousandths / 1000;
  const std::string fraction = decimals_of(thousandths % 1000, format.is_lap ? format.decimals : 0);
  if (format.shown == Shown::duration && serial >= 1)
    return fmt::format("{}:{:02}:{:02}{}", whole / 3600, whole / 60 % 60, whole % 60, fraction);
  // This is right for days past the 29th of February 1900 that Excel believes in.
  const bool has_date = serial >= 1;
  const double seconds =
      static_cast<double>(whole) - (has_date ? serial_of_1970(counts_from_1904) * kSecondsADay : 0);
  const bool has_seconds = whole % 60 != 0 || !fraction.empty() || format.is_lap;
  const std::string text = to_string({seconds, has_date}, has_seconds) + fraction;
  return has_date && !has_seconds && std::fmod(seconds, kSecondsADay) == 0 ? text.substr(0, text.find(' '))
                                                                           : text;
}

std::optional<double> serial_of_iso(std::string_view text, bool counts_from_1904) {
  // Some writers give a time of day the date of the serial number 0.
  for (const std::string_view no_date : {"T", "1899-12-30T", "1899-12-31T"}) {
    if (text.starts_with(no_date)) text.remove_prefix(no_date.size());
  }
  const auto time = parse_time(text);
  if (!time || time->offset || (time->has_date() && !time->days[2])) return std::nullopt;
  const double day = time->days[2] ? *time->days[2] + serial_of_1970(counts_from_1904) : 0;
  if (time->has_date() && day < 1) return std::nullopt;
  return day + (time->seconds.value_or(0) + time->fraction) / kSecondsADay;
}

}  // namespace allotter::io
