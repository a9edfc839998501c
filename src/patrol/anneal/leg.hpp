#pragma once

#include <vector>

#include "patrol/model/model.hpp"

namespace allotter::patrol {

/// The part of a route between two fixed stops. The last of an agent that need not go home has no end site.
struct Leg {
  struct Call : Stop {
    /// How fast the utility would grow if this call and all the later ones were put off.
    double delay_slope = 0;
  };

  Index agent;
  Stop end;
  /// The first is the fixed start, and the last is the end's site at the time when it would be reached.
  std::vector<Call> calls;

  /// The number of the calls that may change, which are 1 to size().
  [[nodiscard]] Index size() const { return static_cast<Index>(calls.size()) - 2; }
  std::span<Call> calls_from(Index first) { return {calls.begin() + first, calls.end() - 1}; }
  /// The steps by which it is early.
  [[nodiscard]] Index spare() const { return end.time - calls.back().time; }
};

/// Replaces the calls from `first` to before `end` by `sites`.
struct Edit {
  Index first = 0;
  Index end = 0;
  std::vector<Index> sites;
};

/// As Model::steps, but a leg with no end site is over at once.
inline Index steps_to(const Model& model, Index from, Index to) {
  return to == kNone ? 0 : model.steps(from, to);
}

}  // namespace allotter::patrol
