#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

#include "patrol/model/model.hpp"

namespace allotter::patrol {

/// A trie of the short walks that an agent can remember. It holds every single site.
class Walks {
 public:
  /// The most stops and steps of a walk. They limit the time spent on each walk, and the tables by age.
  static constexpr Index kMostStops = 40;
  static constexpr Index kOldest = 256;
  /// The most candidates for one refinement. Those that matter most tend to be sampled early.
  static constexpr std::size_t kMostWanted = 500'000;

  struct Walk {
    /// The walk without its last stop, or none.
    Index parent;
    Index site;
    /// The steps from its first stop to its last.
    Index steps;
  };

  /// At a site with at most `few_moves` arcs, all keep the memory, since wiping it would save little time.
  Walks(const Model& model, const Network& network, std::size_t few_moves = 6);

  /// The first are the single sites, and a parent comes before its children.
  [[nodiscard]] const std::vector<Walk>& all() const { return walks_; }
  /// The walk that is one stop longer, or none.
  [[nodiscard]] Index child(Index walk, Index site) const;
  /// Whether a move keeps the memory. The others wipe it, which makes them cheap to handle.
  [[nodiscard]] bool keeps_memory(Index from, Index to) const {
    return keeps_memory_[static_cast<std::size_t>(from) * model_->sites() + to];
  }

  /// Notes a cycle, and the excess reward that an agent claimed at its end because it forgot the start.
  void note_cycle(std::span<const Stop> cycle, double overpaid);
  /// Adds about `count` walks: those that would prevent the most excess reward.
  void refine(std::size_t count);

 private:
  static std::uint64_t key_of(Index first, Index second) {
    return static_cast<std::uint64_t>(first) << 32 | static_cast<std::uint32_t>(second);
  }
  void keep_memory(Index from, Index to) {
    keeps_memory_[static_cast<std::size_t>(from) * model_->sites() + to] = true;
  }

  const Model* model_;
  std::vector<Walk> walks_;
  std::unordered_map<std::uint64_t, Index> children_;
  std::vector<bool> keeps_memory_;

  /// The candidates that the noted cycles need. Their numbers continue those of the known walks.
  std::vector<Walk> wanted_;
  std::vector<double> merits_;
  std::unordered_map<std::uint64_t, Index> wanted_children_;
  std::unordered_map<std::uint64_t, double> wanted_moves_;
};

/// The automaton of that trie, as in Aho and Corasick, "Efficient String Matching": an agent's state is the
/// longest known walk that its route ends in. A near move keeps the memory, and a far move wipes it. Lists
/// are padded to whole blocks, for the vector loops.
struct MemoryGraph {
  static constexpr Index kBlock = 8;
  static constexpr Index padded(Index count) { return (count + kBlock - 1) / kBlock * kBlock; }

  struct SiteStates {
    /// Its states. In the first, the agent remembers only that it is here.
    Index first_state;
    Index states;
    /// Its moves that keep the memory, shortest first.
    Index first_near;
    Index nears;
    /// Where its table in `next` begins, which gives the arrival for each near move and state.
    std::size_t first_next;
  };

  struct FarMove : Network::Arc {
    /// Its place among all the network's arcs.
    Index number;
  };

  /// Incomplete if the run stops.
  MemoryGraph(const Model& model, const Network& network, const Walks& walks, Run& run);

  [[nodiscard]] Index arrivals() const { return static_cast<Index>(arrival_state.size()); }
  /// The times that a ring buffer of arrivals must hold: a power of two above the longest near move.
  [[nodiscard]] std::size_t ring_size() const { return std::bit_ceil(longest_near + 1U); }

  /// By site.
  std::vector<SiteStates> places;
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
  /// An arrival is the outcome of a move: the new state, and the visit as age * width + site. The age is the
  /// steps since the agent was last at that site, or 0 if it has forgotten. The first `width` have no memory.
  std::vector<Index> arrival_state;
  std::vector<Index> arrival_visit;
};

}  // namespace allotter::patrol
