#pragma once

#include <vector>

#include "core/base/ragged.hpp"
#include "patrol/model/model.hpp"

namespace allotter::patrol {

/// The arcs that an optimal plan may need, and the classes of agents with equal duties. An extra visit never
/// lowers the utility, so an arc is left out if a detour through another site is no slower.
struct Network {
  struct Arc {
    Index to;
    Index steps;
  };

  struct AgentClass {
    const Duty* duty;
    std::vector<Index> agents;
  };

  /// Incomplete if the run stops.
  Network(const Model& model, Run& run);

  /// By site, shortest first. Staying is one of them.
  Ragged<Arc> arcs;
  std::vector<AgentClass> classes;
};

}  // namespace allotter::patrol
