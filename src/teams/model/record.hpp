#pragma once

#include <algorithm>
#include <cassert>
#include <cmath>
#include <stdexcept>

#include "allotter/teams.hpp"
#include "core/run/incumbent.hpp"

namespace allotter::teams {

using Record = Incumbent<Plan>;

/// Scores a plan from scratch, offers it, and returns its cost.
inline double consider(Record& record, const Problem& problem, Plan plan) {
  std::ranges::sort(plan, {}, [](Pair pair) { return std::pair(pair.task, pair.agent); });
  const Evaluation evaluation = evaluate(problem, plan);
  if (!evaluation.valid()) throw std::logic_error("the solver's plan breaks a rule");
  const double value = evaluation.objective->to_double();
  const double cost = problem.sense == Sense::minimize ? value : -value;
  assert(record.bound() <= cost + 1e-9 * std::abs(cost) && "a plan beats the bound");
  record.offer(plan, cost);
  return cost;
}

}  // namespace allotter::teams
