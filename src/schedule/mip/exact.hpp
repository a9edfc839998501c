#pragma once

#include "mip/solve.hpp"
#include "schedule/mip/formulation.hpp"
#include "schedule/model/record.hpp"

/// The uses of a MIP that more than one method has.
namespace allotter::schedule {

/// HiGHS would need many gigabytes for a model with more coefficients, and would get nowhere.
inline constexpr double kLargestModel = 3e7;

/// Solves the formulation, and lets the record consider each solution.
mip::Outcome solve_into(Record& record, const Formulation& formulation, mip::Request request, Pace& pace);

/// Seeks any valid plan, or a proof that there is none.
void decide_feasibility(const Model& model, Record& record, double until, Pace& pace);

/// Scores every choice among the candidates, if they are few. Returns whether it did.
bool try_every_choice(const Candidates& candidates, Record& record, Pace& pace);

/// The paper's model (P), given whole to HiGHS.
void solve_paper_mip(const Model& model, Record& record, Pace& pace);

}  // namespace allotter::schedule
