#pragma once

#include <vector>

#include "schedule/anneal/annealer.hpp"

/// The two methods of the paper on RTE's problem that this solver follows, with HiGHS in place of CPLEX. Its
/// exact model closes only small cases. Each round of its hybrid scores every move of a single job.
namespace allotter::schedule {

/// The method `mip`: the paper's model (P), given whole to HiGHS.
void solve_paper_mip(const Model& model, Incumbent& incumbent, Pace& pace);

/// The method `hmpha`: the linear model (P2), its perturbation by the change matrix, and annealing.
/// Returns the time and the best objective after each phase that had a plan.
std::vector<Phase> solve_hmpha(const Model& model, const Tables& tables, Incumbent& incumbent, Pace& pace);

}  // namespace allotter::schedule
