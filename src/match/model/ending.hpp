#pragma once

#include <cstdint>
#include <limits>

namespace allotter::match {

/// Far enough under the greatest double that adding a price to any cost cannot overflow.
inline constexpr double kHorizon = 1e270;

inline constexpr std::uint64_t kNoLimit = std::numeric_limits<std::uint64_t>::max();

/// How a search in doubles ended.
enum class Ending : std::uint8_t {
  matched,
  /// The run stopped, or the search used up the work that it was given.
  stopped,
  /// No path was found: there is no full matching, or the costs are too large for doubles to add.
  stuck
};

}  // namespace allotter::match
