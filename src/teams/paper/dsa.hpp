#pragma once

#include "teams/model/model.hpp"

/// The method `dsa` of Sang-Un Lee, "Polynomial Time Algorithm for Worker Assignment Problem". It runs the
/// paper's bottleneck heuristic, which is in match/paper, once in each group, and never looks at a team's
/// total.
namespace allotter::teams {

/// A plan made pool by pool, or the reason why there is none.
struct Draft {
  Plan plan;
  std::string reason = {};
  std::vector<match::TraceStep> trace = {};
};

/// With the method "auto", it assigns each pool at the least sum instead, for a first plan.
Draft draft_by_pools(const Problem& problem, const std::string& method, const Settings& settings, Run& run);

}  // namespace allotter::teams
