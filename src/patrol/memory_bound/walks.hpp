#pragma once

#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

#include "patrol/model/network.hpp"

namespace allotter::patrol {

/// The short walks that an agent can remember. Each single site is one, and so is each start of a longer one.
class Walks {
 public:
  /// Bounds the time that is spent on one walk, and on the gains of each age.
  static constexpr Index kMostStops = 40;
  static constexpr Index kOldest = 256;
  /// The walks that one lesson chooses from. Those that matter most tend to come up early.
  static constexpr std::size_t kMostWanted = 500'000;

  struct Walk {
    /// The walk without its last stop, or none.
    Index parent;
    Index site;
    /// The steps from its first stop to its last.
    Index steps;
  };

  /// At a site with at most `few_moves` moves, all keep the memory, since telling them apart saves nothing.
  Walks(const Model& model, const Network& network, std::size_t few_moves = 6);

  /// The first are the single sites, and a parent comes before its children.
  [[nodiscard]] const std::vector<Walk>& all() const { return walks_; }
  /// The walk that is one stop longer, or none.
  [[nodiscard]] Index child(Index walk, Index site) const;
  /// Whether a move keeps the memory. The others wipe it, which makes them cheap to handle.
  [[nodiscard]] bool keeps_memory(Index from, Index to) const {
    return keeps_memory_[static_cast<std::size_t>(from) * model_->sites() + to];
  }

  /// Notes that an agent was paid this much too much, because it forgot a loop that ends where it began.
  void note_loop(std::span<const Stop> loop, double overpaid);
  /// Learns about `count` of the walks that those loops need most.
  void learn(std::size_t count);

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

  /// What the loops ask for. These walks are numbered on from the known ones.
  std::vector<Walk> wanted_;
  std::vector<double> merits_;
  std::unordered_map<std::uint64_t, Index> wanted_children_;
  std::unordered_map<std::uint64_t, double> wanted_moves_;
};

}  // namespace allotter::patrol
