#pragma once

#include <cmath>
#include <type_traits>

#include "core/base/constants.hpp"

/// Directed rounding. Values of both signs can cancel in a team, so no margin relative to a total would cover
/// the rounding of its terms.
namespace allotter::teams {

inline double sum_down(double a, double b) {
  const double sum = a + b;
  // Knuth's two-sum gives the exact error.
  const double of_b = sum - a;
  return (a - (sum - of_b)) + (b - of_b) < 0 ? std::nextafter(sum, -kInfinity) : sum;
}

inline double sum_up(double a, double b) { return -sum_down(-a, -b); }

/// A double that is at most `sign` times the cell. Only integers past 2^53 are rounded.
template <class T>
double signed_down(T cell, int sign) {
  const double near = sign * static_cast<double>(cell);
  if constexpr (std::is_integral_v<T>) {
    if (std::abs(near) >= 0x1p53 && static_cast<Int128>(near) > sign * static_cast<Int128>(cell))
      return std::nextafter(near, -kInfinity);
  }
  return near;
}

}  // namespace allotter::teams
