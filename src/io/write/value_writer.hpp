#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "allotter/number.hpp"

namespace allotter::io {

/// To six digits, which is all that a chart can show.
Number brief(double value);

/// Takes a tree of values in the shape of JSON. What it makes of them is up to the subclass.
class ValueWriter {
 public:
  enum class Mark : std::uint8_t { null, yes, no, begin_object, begin_array, end_object, end_array };

  virtual ~ValueWriter() = default;
  virtual void put_mark(Mark mark) = 0;
  virtual void put_key(std::string_view name) = 0;
  virtual void put_text(std::string_view text) = 0;
  /// One that is not finite stands for null.
  virtual void put_number(const Number& number) = 0;
  /// An array for a chart, in which each number is brief().
  virtual void figures(const std::vector<double>& numbers) {
    array([&] {
      for (const double number : numbers) put_number(brief(number));
    });
  }

  void value(std::string_view text) { put_text(text); }
  void value(const Number& number) { put_number(number); }
  void value(std::same_as<bool> auto truth) { put_mark(truth ? Mark::yes : Mark::no); }
  template <class T>
  void value(const std::optional<T>& maybe) {
    maybe ? value(*maybe) : put_mark(Mark::null);
  }

  ValueWriter& key(std::string_view name) {
    put_key(name);
    return *this;
  }

  void object(const auto& members) {
    put_mark(Mark::begin_object);
    members();
    put_mark(Mark::end_object);
  }

  void array(const auto& items) {
    put_mark(Mark::begin_array);
    items();
    put_mark(Mark::end_array);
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

/// Runs `members` now. The result writes the same values again, and refers to nothing else.
Members recorded(const Members& members);

}  // namespace allotter::io
