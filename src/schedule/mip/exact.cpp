#include "schedule/mip/exact.hpp"

#include "schedule/sat/clause_model.hpp"

namespace allotter::schedule {

mip::Outcome solve_into(Incumbent& incumbent, const Formulation& formulation, mip::Request request,
                        Pace& pace) {
  request.on_solution = [&](const std::vector<double>& values) {
    incumbent.consider(formulation.choice_of(values));
  };
  return mip::solve(formulation.mip(), request, pace);
}

void decide_feasibility(const Model& model, Incumbent& incumbent, double until, Pace& pace) {
  if (pace.over(until)) return;
  // The LP relaxation of precedences is weak, so clause learning does better.
  if (model.has_precedences() && ClauseModel::is_small_enough(model, model.periods())) {
    ClauseModel clauses(model, model.periods(), pace);
    if (!pace.over() && clauses.seek(model.periods(), incumbent, until, pace) == SatSolver::Answer::refuted)
      incumbent.prove_infeasible();
    return;
  }
  const Formulation formulation(model, all_candidates(model), no_cost);
  const mip::Request request{.until = until, .is_moot = [&] { return incumbent.has_plan(); }};
  if (solve_into(incumbent, formulation, request, pace).ending == mip::Ending::infeasible)
    incumbent.prove_infeasible();
}

bool try_every_choice(const Candidates& candidates, Incumbent& incumbent, Pace& pace) {
  constexpr double kMostChoices = 5000;  // Each is scored from scratch, so more would delay the search.
  double choices = 1;
  for (const std::vector<Index>& placements : candidates) choices *= static_cast<double>(placements.size());
  if (choices > kMostChoices) return false;
  Choice choice(candidates.size());
  for (std::size_t number = 0; static_cast<double>(number) < choices; ++number) {
    if (pace.over()) return false;
    for (std::size_t job = 0, digits = number; job < choice.size(); digits /= candidates[job++].size())
      choice[job] = candidates[job][digits % candidates[job].size()];
    incumbent.consider(choice);
    pace.charge(static_cast<double>(choice.size()));
  }
  return true;
}

}  // namespace allotter::schedule
