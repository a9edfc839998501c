#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/constants.hpp"

namespace allotter::app {

/// The one declaration of an option. Flags, help, checks and Python's documentation all come from it.
struct Option {
  /// A table is a path, or a table in memory.
  enum class Kind : std::uint8_t { toggle, whole, real, text, table };

  /// Each of these returns a changed copy. This one sets the default, and adds it to the help.
  [[nodiscard]] Option usually(const std::string& value) const;
  [[nodiscard]] Option usually(double value) const;
  [[nodiscard]] Option within(double low, double high) const;
  [[nodiscard]] Option one_of(std::vector<std::string> words) const;
  /// Replaces the flag made from the name, as with "-o,--output". A word in capitals is a positional
  /// argument. A space separates two ways to give the same option.
  [[nodiscard]] Option flagged(std::string spelling) const;

  Kind kind;
  /// In the form of a keyword, such as "time_limit".
  std::string name;
  std::string value_name;
  std::string help;
  /// The default, or empty.
  std::string usual = {};
  double least = 0;
  double most = kInfinity;
  std::vector<std::string> choices = {};
  std::string flags = {};
};

using OptionTable = std::vector<Option>;

namespace option {

inline Option toggle(const char* name, const char* help) { return {Option::Kind::toggle, name, "", help}; }
inline Option table(const char* name, const char* help) { return {Option::Kind::table, name, "FILE", help}; }
inline Option whole(const char* name, const char* value, const char* help) {
  return {Option::Kind::whole, name, value, help};
}
inline Option real(const char* name, const char* value, const char* help) {
  return {Option::Kind::real, name, value, help};
}
inline Option text(const char* name, const char* value, const char* help) {
  return {Option::Kind::text, name, value, help};
}

}  // namespace option

/// The options of the first table, and then those of the second that have other names.
OptionTable operator+(OptionTable first, const OptionTable& second);

/// How a frontend writes an option, with a value if that is not empty.
using Spelling = std::string (*)(const Option& option, std::string_view value);

/// Messages and help name an option as `best` or `names=both`. This rewrites each in the frontend's
/// spelling, such as --names both.
std::string spelled(std::string_view message, Spelling spelling);

}  // namespace allotter::app
