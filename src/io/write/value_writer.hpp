#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "allotter/number.hpp"

namespace allotter::io {

/// Rounds to six significant digits, which is all that a chart can show.
Number chart_rounded(double value);

/// A SAX-style sink for a tree of JSON values. A subclass turns them into text or Python objects, or records
/// them.
class ValueWriter {
 public:
  enum class Token : std::uint8_t { null, yes, no, begin_object, begin_array, end_object, end_array };

  virtual ~ValueWriter() = default;
  virtual void put_token(Token token) = 0;
  virtual void put_key(std::string_view name) = 0;
  virtual void put_text(std::string_view text) = 0;
  /// A number that is not finite is written as null.
  virtual void put_number(const Number& number) = 0;
  /// An array of numbers, each passed through chart_rounded(). A recording puts that off until it is
  /// replayed.
  virtual void chart_values(const std::vector<double>& numbers) {
    array([&] {
      for (const double number : numbers) put_number(chart_rounded(number));
    });
  }

  void value(std::string_view text) { put_text(text); }
  void value(const Number& number) { put_number(number); }
  void value(std::same_as<bool> auto truth) { put_token(truth ? Token::yes : Token::no); }
  template <class T>
  void value(const std::optional<T>& maybe) {
    maybe ? value(*maybe) : put_token(Token::null);
  }

  ValueWriter& key(std::string_view name) {
    put_key(name);
    return *this;
  }

  void object(const auto& members) {
    put_token(Token::begin_object);
    members();
    put_token(Token::end_object);
  }

  void array(const auto& items) {
    put_token(Token::begin_array);
    items();
    put_token(Token::end_array);
  }

  void tuple(const auto&... items) {
    array([&] { (value(items), ...); });
  }

  void values(const auto& items) {
    array([&] {
      for (const auto& item : items) value(item);
    });
  }

  /// An array with one object for each item.
  void objects(const auto& items, const auto& members) {
    array([&] {
      for (const auto& item : items) object([&] { members(item); });
    });
  }
};

/// Writes the members of an object.
using Members = std::function<void(ValueWriter&)>;

/// One line of compact JSON, whose numbers read back unchanged.
std::string json_object(const Members& members);

/// Runs `members` once, and returns a function that replays its output. That function owns its data, so it
/// may outlive whatever `members` refers to.
Members recorded(const Members& members);

}  // namespace allotter::io
