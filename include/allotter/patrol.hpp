#pragma once

#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "allotter/options.hpp"
#include "allotter/pair_table.hpp"
#include "allotter/result.hpp"

/// Routes for agents who watch sites where events pile up. A visit at time t is worth
/// weight * (1 - exp(-rate * (t - s))), where s is the site's last visit by any agent.
namespace allotter::patrol {

inline constexpr Index kNoWay = std::numeric_limits<Index>::max();

struct Site {
  std::string name;
  /// Events a step.
  double rate = 0;
  double weight = 1;
  /// The steps from when it was last seen to time 0.
  double unwatched = 0;
};

struct Agent {
  std::string name;
  /// Where it is at `free_at`. Being there then is not a visit.
  Index start = 0;
  Index free_at = 0;
  /// Where its route must end.
  std::optional<Index> home = {};
};

struct Visit {
  Index agent = 0;
  /// From 1 to the horizon.
  Index time = 0;
  Index site = 0;

  friend auto operator<=>(const Visit&, const Visit&) = default;
};

using Plan = std::vector<Visit>;

struct Problem {
  std::vector<Site> sites;
  std::vector<Agent> agents;
  /// The steps from site a to site b are travel[a * sites + b], or kNoWay. A move takes at least one step,
  /// and staying takes exactly one. Only consecutive visits constrain each other.
  std::vector<Index> travel;
  Index horizon = 0;
  /// Visits that every plan must hold.
  Plan pins = {};
};

struct Result {
  Summary summary;
  /// In order of agent and time.
  Plan plan;
};

/// Hears of each better plan, one call at a time, on any thread.
using Listener = std::function<void(const Result&)>;

/// The methods are "auto", "greedy", "greedy-rate" and "mip". `start` may be whole or partial; a valid one
/// is never made worse. Throws InputError on a negative or non-finite number, or an index out of range.
Result solve(const Problem& problem, const Options& options = {}, const Plan& start = {},
             const Listener& listener = {});

/// Scores a plan and lists every rule that it breaks.
Evaluation evaluate(const Problem& problem, const Plan& plan);

}  // namespace allotter::patrol
