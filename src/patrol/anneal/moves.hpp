#pragma once

#include <vector>

#include "core/base/ragged.hpp"
#include "core/numbers/random.hpp"
#include "patrol/model/timetable.hpp"

namespace allotter::patrol {

/// The part of a route between two fixed stops. An agent with no home has kNone as the end of its last leg.
struct Leg {
  struct Node : Stop {
    /// The derivative of the utility with respect to a delay of this node and all later ones.
    double delay_slope = 0;
  };

  Index agent;
  Stop end;
  /// The first is the fixed start. The last is the end's site, at the earliest time that it can be reached.
  std::vector<Node> nodes;

  /// The number of nodes that may change, which are 1 to size().
  [[nodiscard]] Index size() const { return static_cast<Index>(nodes.size()) - 2; }
  std::span<Node> nodes_from(Index first) { return {nodes.begin() + first, nodes.end() - 1}; }
  /// The steps by which it reaches its end early.
  [[nodiscard]] Index slack() const { return end.time - nodes.back().time; }
};

/// Replaces the nodes from `first` to before `end` by `sites`.
struct Move {
  Index first = 0;
  Index end = 0;
  std::vector<Index> sites;
};

/// As Model::steps, but 0 to an end of kNone.
inline Index steps_to(const Model& model, Index from, Index to) {
  return to == kNone ? 0 : model.steps(from, to);
}

/// Draws random moves within a leg: replacement, 2-opt, Or-opt, and ruin and recreate.
class Neighbourhood {
 public:
  /// Incomplete if the run stops.
  Neighbourhood(const Model& model, Run& run);

  /// Returns false if the draw gave no move. The timetable is left as it was.
  bool draw(const Leg& leg, Timetable& timetable, Random& random, Move& move) const;

 private:
  Index near(Index site, Random& random) const;
  void replace(const Leg& leg, Random& random, Move& move) const;
  bool two_opt(const Leg& leg, Random& random, Move& move) const;
  bool or_opt(const Leg& leg, Random& random, Move& move) const;
  bool ruin_and_recreate(const Leg& leg, Timetable& timetable, Random& random, Move& move) const;

  const Model* model_;
  /// By site, the nearest sites that are worth a visit, nearest first.
  Ragged<Index> nearest_;
};

}  // namespace allotter::patrol
