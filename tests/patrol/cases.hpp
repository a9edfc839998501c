#pragma once

#include "allotter/patrol.hpp"
#include "core/numbers/random.hpp"

namespace allotter::patrol::checks {

/// Its travel times may be zero, asymmetric, non-metric or missing.
inline Problem random_problem(Random& random, Index sites, Index agents, Index horizon) {
  Problem problem{{}, {}, {}, horizon};
  for (Index site = 0; site < sites; ++site) {
    problem.sites.push_back({std::to_string(site), random.chance(0.2) ? 0 : random.uniform(0.05, 1.2),
                             random.chance(0.3) ? random.uniform(0, 3) : 1,
                             random.chance(0.3) ? random.uniform(0, 5) : 0});
  }
  for (Index pair = 0; pair < sites * sites; ++pair)
    problem.travel.push_back(random.chance(0.1) ? kNoWay : random.below(5));
  const bool are_alike = random.chance(0.5);
  for (Index agent = 0; agent < agents; ++agent) {
    const auto home = random.chance(0.4) ? std::optional(random.below(sites)) : std::nullopt;
    problem.agents.push_back(are_alike && agent > 0
                                 ? problem.agents[0]
                                 : Agent{"a", random.below(sites), random.below(3) / 2, home});
  }
  while (random.chance(0.25))
    problem.pins.push_back({random.below(agents), 1 + random.below(horizon), random.below(sites)});
  return problem;
}

}  // namespace allotter::patrol::checks
