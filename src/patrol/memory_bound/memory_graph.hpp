#pragma once

#include <vector>

#include "patrol/memory_bound/walks.hpp"

namespace allotter::patrol {

/// How an agent's memory changes as it moves. Its state is the longest known walk that its route ends in, as
/// in Aho and Corasick, "Efficient String Matching". Lists are padded to whole blocks, for the vector loops.
struct MemoryGraph {
  static constexpr Index kBlock = 8;
  static constexpr Index padded(Index count) { return (count + kBlock - 1) / kBlock * kBlock; }

  struct Place {
    /// Its states. In the first, the agent remembers only that it is here.
    Index first_state;
    Index states;
    /// Its moves that keep the memory, shortest first.
    Index first_near;
    Index nears;
    /// For each of those and each state, the arrival.
    std::size_t first_next;
  };

  struct FarMove : Network::Arc {
    /// Its place among all the network's arcs.
    Index number;
  };

  /// Incomplete if the run stops.
  MemoryGraph(const Model& model, const Network& network, const Walks& walks, Run& run);

  [[nodiscard]] Index arrivals() const { return static_cast<Index>(arrival_state.size()); }

  /// By site.
  std::vector<Place> places;
  /// The number of sites, padded.
  Index width;
  Index states = 0;
  /// The greatest age, and the longest move that keeps the memory.
  Index oldest = 1;
  Index longest_near = 1;
  std::vector<Network::Arc> near;
  std::vector<Index> next;
  /// By site, the moves that wipe the memory, shortest first.
  Ragged<FarMove> far;
  /// An arrival is a new state, and age * width + site. The age is the steps since the agent was last at that
  /// site, or 0 if it has forgotten. The first `width` arrivals are those at each site with no memory.
  std::vector<Index> arrival_state;
  std::vector<Index> arrival_visit;
};

}  // namespace allotter::patrol
