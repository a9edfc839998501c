#include "io/table/dates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <chrono>
#include <cmath>
#include <functional>
#include <span>
#include <vector>

#include "core/base/text.hpp"
#include "io/bytes/unicode.hpp"

namespace allotter::io {
namespace {

constexpr auto kOrders = std::to_array<std::string_view>({"dmy", "mdy", "ymd"});

/// A run of digits, a run of letters, or one sign.
struct Token {
  std::string_view text;
  /// -1 unless it is digits.
  int number = -1;

  [[nodiscard]] bool is(std::initializer_list<std::string_view> any) const {
    return std::ranges::count(any, text) > 0;
  }
};

std::vector<Token> tokens_of(std::string_view text) {
  const auto kind = [](char c) {
    return c >= '0' && c <= '9' ? 1 : c >= 'a' && c <= 'z' ? 2 : (c & 0x80) != 0 ? 3 : 0;
  };
  std::vector<Token> tokens;
  tokens.reserve(text.size());
  for (std::size_t at = 0, end = 0; at < text.size(); at = end) {
    for (++end; end < text.size() && kind(text[at]) != 0 && kind(text[end]) == kind(text[at]);) ++end;
    if (text[at] == ' ') continue;
    Token& token = tokens.emplace_back(Token{text.substr(at, end - at)});
    if (kind(text[at]) == 1)
      std::from_chars(text.data() + at, text.data() + std::min(end, at + 9), token.number);
  }
  return tokens;
}

std::optional<Index> day_number(int year, int month, int day) {
  if (year < 1900 || year > 9999 || month > 12 || day > 31) return std::nullopt;
  const auto date = std::chrono::year(year) / month / day;
  return date.ok() ? std::optional<Index>(std::chrono::sys_days(date).time_since_epoch().count())
                   : std::nullopt;
}

/// Two digits stand for 1950 to 2049, as in spreadsheets.
int year_of(const Token& token) {
  return token.text.size() == 4   ? token.number
         : token.text.size() == 2 ? token.number + (token.number < 50 ? 2000 : 1900)
                                  : 0;
}

/// From 1, for a whole name or its first three or four letters.
int position_among(std::string_view word, std::initializer_list<std::string_view> names) {
  const auto found = std::ranges::find_if(
      names, [&](std::string_view name) { return word.size() >= 3 && name.starts_with(word); });
  return found == names.end() ? 0 : static_cast<int>(found - names.begin()) + 1;
}

/// From 1 for Monday, or 0.
int weekday_named(const Token& token) {
  return position_among(token.text,
                        {"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"});
}

/// "Mon 3/1/27" can only be in March. A weekday that suits no reading tells nothing.
void heed_weekday(int weekday, WrittenTime& time) {
  const auto suits = [&](std::optional<Index> day) {
    return day && std::chrono::weekday(std::chrono::sys_days(std::chrono::days(*day))).iso_encoding() ==
                      static_cast<unsigned>(weekday);
  };
  if (std::ranges::any_of(time.days, suits))
    std::ranges::replace_if(time.days, std::not_fn(suits), std::nullopt);
}

bool is_filler(const Token& token) {
  return token.is({",", "(", ")", "t", "at", "of", "st", "nd", "rd", "th", "월", "화", "수", "목", "금", "토",
                   "일"}) ||
         token.text.ends_with("요일") || weekday_named(token) > 0;
}

bool read_date(std::span<const Token> tokens, WrittenTime& time) {
  std::vector<Token> parts;
  std::string_view separator;
  int month = 0;
  for (const Token& token : tokens) {
    const int named =
        position_among(token.text, {"january", "february", "march", "april", "may", "june", "july", "august",
                                    "september", "october", "november", "december"});
    if (token.number >= 0) {
      parts.push_back(token);
    } else if (token.is({"-", "/", ".", "년"})) {
      if (separator.empty() && !parts.empty()) separator = token.text;
    } else if (named > 0 && month == 0) {
      month = named;
    } else if (!is_filler(token)) {
      return false;
    }
  }
  if (month > 0 && parts.size() == 2) {
    const bool is_year_first = parts[0].text.size() == 4;
    time.days.fill(
        day_number(year_of(parts[is_year_first ? 0 : 1]), month, parts[is_year_first ? 1 : 0].number));
  } else if (month == 0 && parts.size() == 1 && parts[0].text.size() == 8 && time.seconds) {
    time.days.fill(day_number(parts[0].number / 10'000, parts[0].number / 100 % 100, parts[0].number % 100));
  } else if (month == 0 && parts.size() == 3 && !separator.empty()) {
    const auto year_first = day_number(year_of(parts[0]), parts[1].number, parts[2].number);
    const auto day_first = day_number(year_of(parts[2]), parts[1].number, parts[0].number);
    // Nobody puts the month first between points.
    time.days = {
        day_first,
        separator == "." ? day_first : day_number(year_of(parts[2]), parts[0].number, parts[1].number),
        year_first};
    time.has_slashes = separator == "/";
    if (parts[0].text.size() == 4 || separator == "년") time.days.fill(year_first);
    if (parts[2].text.size() == 4 && time.days[0] == time.days[1]) time.days[2] = day_first;
    if (const int weekday = weekday_named(tokens[0]); weekday > 0) heed_weekday(weekday, time);
  }
  return time.has_date();
}

class ClockReader {
 public:
  explicit ClockReader(std::span<const Token> tokens) : rest_(tokens) {}

  bool read(WrittenTime& time) {
    take_half_of_day();
    int hour = number(2);
    const bool is_korean = take({"시"});
    const int minute = (is_korean ? has_number() : take({":"})) ? number(2) : 0;
    const int second = (is_korean ? take({"분"}) && has_number() : take({":"})) ? number(2) : 0;
    if (take({".", ","})) time.fraction = fraction();
    take({"초"});
    take_half_of_day();
    if (is_afternoon_ && hour > 12) return false;
    if (is_afternoon_) hour = hour % 12 + (*is_afternoon_ ? 12 : 0);
    time.seconds = 3600 * hour + 60 * minute + second;
    // A program that prints a double in full writes 08:30 as 08:29:59.99999999999680325.
    if (time.fraction >= 1 - 1e-6) {
      ++*time.seconds;
      time.fraction = 0;
    }
    time.offset = zone();
    return is_sound_ && rest_.empty() && hour < 24 && minute < 60 && second <= 60;
  }

 private:
  [[nodiscard]] bool has_number() const { return !rest_.empty() && rest_[0].number >= 0; }

  bool take(std::initializer_list<std::string_view> any) {
    const bool is_next = !rest_.empty() && rest_[0].is(any);
    if (is_next) rest_ = rest_.subspan(1);
    return is_next;
  }

  int number(std::size_t most_digits) {
    is_sound_ = is_sound_ && has_number() && rest_[0].text.size() <= most_digits;
    if (!is_sound_) return 0;
    const int value = rest_[0].number;
    rest_ = rest_.subspan(1);
    return value;
  }

  /// The digits after a decimal mark, however many. A token's number is that of the first nine.
  double fraction() {
    const std::size_t digits = has_number() ? std::min<std::size_t>(rest_[0].text.size(), 9) : 0;
    return number(SIZE_MAX) / std::pow(10.0, static_cast<double>(digits));
  }

  void take_half_of_day() {
    if (take({"am", "오전"})) is_afternoon_ = false;
    if (take({"pm", "오후"})) is_afternoon_ = true;
  }

  std::optional<double> zone() {
    // A zone's name can stand for several offsets, so it gives none.
    if (take({"est", "edt", "cst", "cdt", "mst", "mdt", "pst", "pdt", "bst", "cet", "cest", "eet", "eest",
              "ist", "jst", "kst", "aest", "aedt"}))
      return std::nullopt;
    const bool is_universal = take({"z", "utc", "gmt"});
    const int sign = take({"+"}) ? 1 : take({"-"}) ? -1 : 0;
    if (sign == 0) return is_universal ? std::optional(0.0) : std::nullopt;
    const bool is_joined = has_number() && rest_[0].text.size() == 4;
    const int digits = number(4);
    const int hours = is_joined ? digits / 100 : digits;
    const int minutes = is_joined ? digits % 100 : take({":"}) ? number(2) : 0;
    is_sound_ = is_sound_ && hours <= 14 && minutes % 15 == 0;
    return sign * (3600.0 * hours + 60 * minutes);
  }

  std::span<const Token> rest_;
  std::optional<bool> is_afternoon_;
  bool is_sound_ = true;
};

}  // namespace

std::optional<WrittenTime> parse_time(std::string_view text) {
  constexpr std::size_t kLongestTime = 80;
  if (text.size() > kLongestTime || text.find_first_of("0123456789") == std::string_view::npos)
    return std::nullopt;
  std::string plain = folded(text);
  if (const std::size_t at = plain.find(".m."); at != std::string::npos) plain.erase(at + 2, 1).erase(at, 1);
  const std::vector<Token> tokens = tokens_of(plain);
  std::size_t clock = 0;
  while (clock < tokens.size() && !tokens[clock].is({"오전", "오후"}) &&
         !(tokens[clock].number >= 0 && clock + 1 < tokens.size() &&
           tokens[clock + 1].is({":", "시", "am", "pm"})))
    ++clock;
  WrittenTime time;
  if (clock < tokens.size() && !ClockReader(std::span(tokens).subspan(clock)).read(time)) return std::nullopt;
  if (clock > 0 && !read_date(std::span(tokens).first(clock), time)) return std::nullopt;
  // "9:00-12:00" is a span of hours, not a time with an offset.
  if (clock == 0 && time.offset.value_or(0) < 0) return std::nullopt;
  return time;
}

std::optional<WrittenTime> time_of_number(double number, const Source* source) {
  const double first_of_1970 = serial_of_1970(source != nullptr && source->counts_from_1904());
  std::optional<double> seconds;
  if (number >= 30'000 && number < 73'051) seconds = std::round((number - first_of_1970) * kSecondsADay);
  if (number >= 1e9 && number < 4e9) seconds = number;
  if (number >= 1e12 && number < 4e12) seconds = number / 1000;
  if (number >= 19'500'101 && number < 21'000'000 && number == std::floor(number)) {
    const auto digits = static_cast<int>(number);
    if (const auto day = day_number(digits / 10'000, digits / 100 % 100, digits % 100))
      seconds = *day * kSecondsADay;
  }
  if (!seconds) return std::nullopt;
  const auto day = static_cast<Index>(*seconds / kSecondsADay);
  return WrittenTime{{day, day, day}, *seconds - day * kSecondsADay};
}

DateOrder::DateOrder(const std::optional<std::string>& given) {
  std::ranges::transform(kOrders, is_possible_.begin(),
                         [&](std::string_view order) { return !given || given == order; });
}

bool DateOrder::observe(const WrittenTime& time) {
  std::array<bool, 3> left{};
  for (std::size_t order = 0; order < left.size(); ++order)
    left[order] = is_possible_[order] && time.days[order];
  if (time.has_slashes && time.days[2] != time.days[0] && (left[0] || left[1])) left[2] = false;
  if (left == std::array<bool, 3>{}) return false;
  is_possible_ = left;
  return true;
}

std::optional<Index> DateOrder::day_of(const WrittenTime& time) const {
  std::optional<Index> day;
  for (std::size_t order = 0; order < kOrders.size(); ++order) {
    if (!is_possible_[order] || !time.days[order]) continue;
    if (day && day != time.days[order]) return std::nullopt;
    day = time.days[order];
  }
  return day;
}

std::string DateOrder::doubt_about(const WrittenTime& time) const {
  std::vector<std::size_t> left;
  for (std::size_t order = 0; order < kOrders.size(); ++order) {
    if (is_possible_[order] && time.days[order] && (left.empty() || time.days[order] != time.days[left[0]]))
      left.push_back(order);
  }
  if (left.size() < 2)
    return "the day and the month of this date stand the other way round from the others'; see `dates`";
  return fmt::format("this could be {} or {}; say which with `dates={}` or `dates={}`",
                     date_text(*time.days[left[0]]), date_text(*time.days[left[1]]), kOrders[left[0]],
                     kOrders[left[1]]);
}

std::optional<Moment> parse_moment(std::string_view text, const std::optional<std::string>& order) {
  const auto time = parse_time(text);
  if (!time) return std::nullopt;
  DateOrder dates(order);
  dates.observe(*time);
  const auto day = time->has_date() ? dates.day_of(*time) : 0;
  if (!day) return std::nullopt;
  return Moment{*day * kSecondsADay + time->seconds.value_or(0), time->has_date(), time->offset};
}

std::string to_string(const Moment& moment, bool with_seconds) {
  const double days = std::floor(std::round(moment.seconds) / kSecondsADay);
  const auto second = static_cast<int>(std::round(moment.seconds) - days * kSecondsADay);
  std::string text = fmt::format("{:02}:{:02}", second / 3600, second / 60 % 60);
  if (with_seconds) text += fmt::format(":{:02}", second % 60);
  if (!moment.has_date) return days == 0 ? text : fmt::format("{} (day {})", text, days + 1);
  const std::chrono::year_month_day date{
      std::chrono::sys_days(std::chrono::days(static_cast<int>(std::min(days, 1e7))))};
  return fmt::format("{}-{:02}-{:02} {}", static_cast<int>(date.year()), static_cast<unsigned>(date.month()),
                     static_cast<unsigned>(date.day()), text);
}

std::string date_text(Index day) {
  const std::string text = to_string(Moment{kSecondsADay * day, true}, false);
  return text.substr(0, text.find(' '));
}

}  // namespace allotter::io
