#pragma once

#include <type_traits>

#include "core/numbers/wide_integer.hpp"

namespace allotter::match {

/// Returns use(Price()) for the narrowest signed integer type with this many bits. Each wider one is slower.
template <class Use>
auto with_fixed_point(int bits, Use use) {
  return bits <= 64    ? use(std::int64_t{})
         : bits <= 128 ? use(WideInteger<2>())
         : bits <= 256 ? use(WideInteger<4>())
                       : use(WidestInteger());
}

/// The value in units of 2^unit, of which it must be a whole number.
template <class Price>
Price to_fixed(Dyadic value, int unit) {
  if constexpr (std::is_integral_v<Price>) {
    return value.mantissa == 0 ? 0 : value.mantissa << (value.exponent - unit);
  } else {
    return Price(value, unit);
  }
}

template <class Price>
Price power_of_two(int exponent) {
  return to_fixed<Price>(Dyadic(std::int64_t{1}), -exponent);
}

inline Dyadic negated_if(bool negate, Dyadic value) {
  if (negate) value.mantissa = -value.mantissa;
  return value;
}

}  // namespace allotter::match
