#pragma once

#include <span>
#include <vector>

#include "allotter/pair_table.hpp"
#include "core/base/constants.hpp"

namespace allotter::app {

/// Junctions, and the one-way lanes between them.
class RoadGraph {
 public:
  struct Lane {
    Index from;
    Index to;
    double length;
  };

  /// By junction.
  struct Paths {
    std::vector<double> distances;
    /// The lane by which it is reached, or none.
    std::vector<Index> last_lanes;
  };

  RoadGraph() = default;
  RoadGraph(Index junctions, std::vector<Lane> lanes);

  /// By Dijkstra's method. With a target, only the path to that is sure to be complete.
  [[nodiscard]] Paths paths_from(Index origin, Index target = kNone) const;
  [[nodiscard]] const Lane& lane(Index index) const { return lanes_[index]; }

 private:
  std::vector<Lane> lanes_;
  std::vector<std::vector<Index>> leaving_;
};

}  // namespace allotter::app
