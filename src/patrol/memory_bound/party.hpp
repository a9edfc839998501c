#pragma once

#include <vector>

#include "patrol/model/network.hpp"

namespace allotter::patrol {

/// Agents with the same anchors, whose longest paths one pass through time can find.
struct Party {
  /// Agents who also share a start.
  struct Start {
    std::vector<Index> agents;
    Index time;
    /// Where their first visit may be.
    std::vector<Stop> first_stops;
  };

  /// Its start has the earliest of their times.
  Duty duty;
  Index horizon;
  std::vector<Start> starts;

  /// The most steps that a move from this time may take.
  [[nodiscard]] Index room(Index time) const {
    const Stop* anchor = duty.next_anchor(time);
    return (anchor == nullptr ? horizon : anchor->time) - time;
  }
  /// The site where they must be at this time, or none.
  [[nodiscard]] Index site_at(Index time) const {
    const Stop* anchor = duty.next_anchor(time - 1);
    return anchor != nullptr && anchor->time == time ? anchor->site : kNone;
  }
};

/// The agents that have time to move. If that makes more than `most` parties, their anchors are dropped,
/// which can only lengthen their paths.
std::vector<Party> parties_of(const Model& model, const Network& network, std::size_t most);

/// All the agents, free to begin anywhere, for this many steps.
Party roaming_party(const Model& model, Index steps);

}  // namespace allotter::patrol
