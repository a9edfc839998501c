#pragma once

#include <cmath>
#include <limits>

#include "allotter/result.hpp"
#include "core/pairs/pair_storage.hpp"

namespace allotter::match {

/// The type in which a list holds cells of type T. Nothing is lost.
template <class T>
using Widened = std::conditional_t<std::is_integral_v<T>, std::int64_t, double>;

/// How cells become costs to minimise: those outside [low, high] are forbidden, and the rest are
/// negated when maximising. The matrix itself is never rewritten.
template <class T>
struct Window {
  T low = std::numeric_limits<T>::lowest();
  T high = std::numeric_limits<T>::max();
  bool negate = false;

  static Window of(Sense sense) { return {.negate = sense == Sense::maximize}; }

  [[nodiscard]] bool is_open() const { return low == Window().low && high == Window().high; }
  [[nodiscard]] bool allows(T cell) const { return (low <= cell) & (cell <= high); }
  [[nodiscard]] bool better(T a, T b) const { return negate ? b < a : a < b; }

  /// Rounded for integers past 2^53, and infinite if forbidden.
  [[nodiscard]] double cost(T cell) const {
    return allows(cell) ? (negate ? -1.0 : 1.0) * static_cast<double>(cell) : kInfinity;
  }

  /// The cost of an allowed cell, with no rounding.
  [[nodiscard]] Number exact_cost(T cell) const { return negate ? -Number(cell) : Number(cell); }

  /// Whether the cell is NaN, or minus infinity when minimising.
  [[nodiscard]] bool invalid(T cell) const { return !(cell >= least_valid()); }
  [[nodiscard]] T least_valid() const {
    using Limits = std::numeric_limits<T>;
    return negate && Limits::has_infinity ? -Limits::infinity() : Limits::lowest();
  }

  [[nodiscard]] T worst() const { return negate ? low : high; }
  [[nodiscard]] T best() const { return negate ? high : low; }

  /// Also forbids every cell that is worse than `limit`.
  [[nodiscard]] Window up_to(T limit) const {
    return negate ? Window{limit, high, negate} : Window{low, limit, negate};
  }

  /// Also forbids `limit` itself.
  [[nodiscard]] Window better_than(T limit) const {
    if constexpr (std::is_integral_v<T>) {
      return up_to(negate ? limit + 1 : limit - 1);
    } else {
      return up_to(std::nextafter(limit, best()));
    }
  }
};

/// Thrown on meeting an invalid cell. The kernels test the cells as they first read them, because a separate
/// pass would be a third of the time of an easy solve; `solve` then finds the cell and names it.
struct InvalidCell {};

}  // namespace allotter::match
