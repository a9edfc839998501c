#pragma once

#include <vector>

#include "core/base/ragged.hpp"
#include "patrol/model/model.hpp"

namespace allotter::patrol {

/// The moves that a best plan needs, and the agents that are alike. An extra visit never loses, so a move
/// is left out if going by way of another site is no slower.
struct Network {
  struct Arc {
    Index to;
    Index steps;
  };

  struct Squad {
    const Duty* duty;
    std::vector<Index> agents;
  };

  /// Incomplete if the run stops.
  Network(const Model& model, Run& run);

  /// By site, shortest first. Staying is one of them.
  Ragged<Arc> arcs;
  std::vector<Squad> squads;
};

}  // namespace allotter::patrol
