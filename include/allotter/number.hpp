#pragma once

#include <concepts>
#include <string>

namespace allotter {

/// Wide enough for any sum of 64-bit values.
__extension__ using Int128 = __int128;

/// An exact integer or a double, so that integer input never passes through floating point.
class Number {
 public:
  Number() = default;
  Number(double value) : real_(value), is_integer_(false) {}
  Number(Int128 value) : integer_(value), real_(static_cast<double>(value)) {}
  template <std::integral T>
  Number(T value) : Number(static_cast<Int128>(value)) {}

  [[nodiscard]] bool is_integer() const { return is_integer_; }
  /// Meaningful only if is_integer().
  [[nodiscard]] Int128 integer() const { return integer_; }
  [[nodiscard]] double to_double() const { return real_; }
  /// The shortest text that reads back as the same number.
  [[nodiscard]] std::string to_string() const;

  Number operator-() const { return is_integer_ ? Number(-integer_) : Number(-real_); }
  friend bool operator<(const Number& a, const Number& b) {
    return a.is_integer_ && b.is_integer_ ? a.integer_ < b.integer_ : a.real_ < b.real_;
  }
  friend bool operator==(const Number& a, const Number& b) {
    return a.is_integer_ && b.is_integer_ ? a.integer_ == b.integer_ : a.real_ == b.real_;
  }

 private:
  Int128 integer_ = 0;
  double real_ = 0;
  bool is_integer_ = true;
};

}  // namespace allotter
