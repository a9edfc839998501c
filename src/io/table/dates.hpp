#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

#include "allotter/pair_table.hpp"
#include "io/bytes/source.hpp"

/// The one reader of dates and times. A day is counted from the first of 1970.
namespace allotter::io {

inline constexpr double kSecondsADay = 86'400;
/// A spreadsheet's serial number for the first of 1970, which is smaller in a workbook that counts from 1904.
constexpr double serial_of_1970(bool counts_from_1904) { return counts_from_1904 ? 24'107 : 25'569; }

/// A date, a time of day or both, as they were written.
struct WrittenTime {
  [[nodiscard]] bool has_date() const { return days[0] || days[1] || days[2]; }

  /// The day if the order is dmy, mdy or ymd. They differ only for a date such as 3/4/2027.
  std::array<std::optional<Index>, 3> days = {};
  /// Since midnight, on the local clock.
  std::optional<double> seconds = {};
  /// The seconds by which that clock is ahead of UTC.
  std::optional<double> offset = {};
  /// Slashes speak against a first number that is a year of two digits.
  bool has_slashes = false;
  /// The part of a second that `seconds` leaves out.
  double fraction = 0;
};

/// Such as "2027-03-01T22:10+09:00", "Mon 3/1/27", "2 Mar 2027", "10:15 PM" or "2027년 3월 1일 오후 10시".
std::optional<WrittenTime> parse_time(std::string_view text);

/// A number that may be a date: a spreadsheet's serial number from 1982 to 2099, yyyymmdd, or Unix time.
/// Serial numbers count as in the workbook of `source`, if there is one.
std::optional<WrittenTime> time_of_number(double number, const Source* source = nullptr);

/// The order of day, month and year that the dates of a table share.
class DateOrder {
 public:
  /// `given` is "dmy", "mdy" or "ymd".
  explicit DateOrder(const std::optional<std::string>& given);

  /// Rules out the orders in which this is no date. Returns false, and changes nothing, if that is all of
  /// them.
  bool observe(const WrittenTime& time);
  /// Nothing if the orders that are left disagree, or none fits.
  [[nodiscard]] std::optional<Index> day_of(const WrittenTime& time) const;
  /// Why day_of gave nothing.
  [[nodiscard]] std::string doubt_about(const WrittenTime& time) const;

 private:
  std::array<bool, 3> is_possible_{};
};

/// A local time.
struct Moment {
  /// Since 1970 began or, with no date, since midnight.
  double seconds = 0;
  bool has_date = false;
  std::optional<double> offset = {};
};

/// For a time that stands alone. Nothing if it is none, or if its date is ambiguous.
std::optional<Moment> parse_moment(std::string_view text, const std::optional<std::string>& order);

std::string to_string(const Moment& moment, bool with_seconds);

/// Such as 2027-03-01.
std::string date_text(Index day);

}  // namespace allotter::io
