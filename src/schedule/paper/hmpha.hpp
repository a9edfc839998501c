#pragma once

#include <vector>

#include "schedule/anneal/annealer.hpp"

namespace allotter::schedule {

/// The paper's hybrid of mathematical programming and heuristics: a linear model, its perturbation by the
/// change matrix, and annealing. Returns the time and the best objective after each phase that had a plan.
std::vector<Phase> solve_hmpha(const Model& model, const Tables& tables, Record& record, Pace& pace);

}  // namespace allotter::schedule
