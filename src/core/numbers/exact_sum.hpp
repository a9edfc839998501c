#pragma once

#include <cmath>

#include "core/numbers/wide_integer.hpp"

namespace allotter {

/// A sum of finite numbers in a long fixed-point accumulator, after Kulisch. It is rounded once, at the end,
/// and not at all if they are whole.
class ExactSum {
 public:
  void add(const Number& term) {
    const double real = term.to_double();
    if (term.is_integer()) {
      whole_ += term.integer();
    } else if (std::abs(real) < 0x1p63 && real == std::trunc(real)) {
      whole_ += static_cast<std::int64_t>(real);
    } else {
      rest_ += WidestInteger(Dyadic(real), kUnit);
    }
  }

  [[nodiscard]] Number value() const {
    return rest_ == WidestInteger() ? Number(whole_) : Number(total().to_double(kUnit));
  }

  friend bool operator<(const ExactSum& a, const ExactSum& b) { return a.total() < b.total(); }

 private:
  static constexpr int kUnit = -1074;

  [[nodiscard]] WidestInteger total() const {
    constexpr int kLowBits = 62;
    const Dyadic high(static_cast<std::int64_t>(whole_ >> kLowBits));
    const Dyadic low(static_cast<std::int64_t>(whole_ & ((Int128{1} << kLowBits) - 1)));
    return rest_ + WidestInteger(high, kUnit - kLowBits) + WidestInteger(low, kUnit);
  }

  Int128 whole_ = 0;
  WidestInteger rest_;
};

}  // namespace allotter
