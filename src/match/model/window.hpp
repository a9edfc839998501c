#pragma once

#include <cmath>
#include <limits>

#include "allotter/result.hpp"
#include "core/pairs/pair_storage.hpp"

namespace allotter::match {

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

  /// NaN, or minus infinity when minimising.
  [[nodiscard]] bool invalid(T cell) const { return !(cell >= least_valid()); }
  [[nodiscard]] T least_valid() const {
    using Limits = std::numeric_limits<T>;
    return negate && Limits::has_infinity ? -Limits::infinity() : Limits::lowest();
  }

  [[nodiscard]] T worst() const { return negate ? low : high; }

  /// Also forbids every cell that is worse than `limit`.
  [[nodiscard]] Window up_to(T limit) const {
    return negate ? Window{limit, high, negate} : Window{low, limit, negate};
  }
};

/// Thrown on meeting an invalid cell. Validation rides on the solver's first pass, because a pass of its
/// own would be a third of the time of an easy solve; `solve` then finds the cell and names it.
struct InvalidCell {};

}  // namespace allotter::match
