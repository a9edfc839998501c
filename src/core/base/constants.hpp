#pragma once

#include <limits>

#include "allotter/pair_table.hpp"

namespace allotter {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr Index kNone = -1;
/// The limit on a user's number wherever sums and products of such numbers must stay finite.
inline constexpr double kLargestNumber = 1e100;

}  // namespace allotter
