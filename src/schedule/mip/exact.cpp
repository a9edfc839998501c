#include "schedule/mip/exact.hpp"

#include <fmt/format.h>

#include "allotter/error.hpp"
#include "schedule/sat/clause_model.hpp"

namespace allotter::schedule {

mip::Outcome solve_into(Record& record, const Formulation& formulation, mip::Request request, Pace& pace) {
  request.on_solution = [&](const std::vector<double>& values) {
    record.consider(formulation.choice_of(values));
  };
  return mip::solve(formulation.mip(), request, pace);
}

void decide_feasibility(const Model& model, Record& record, double until, Pace& pace) {
  if (pace.over(until)) return;
  // An LP says little of an order of jobs.
  if (model.has_precedences() && ClauseModel::is_small_enough(model, model.periods())) {
    ClauseModel clauses(model, model.periods(), pace);
    if (!pace.over() && clauses.seek(model.periods(), record, until, pace) == SatSolver::Answer::refuted)
      record.prove_infeasible();
    return;
  }
  const Formulation formulation(model, all_candidates(model), [](Index) { return 0.0; });
  const mip::Request request{.until = until, .is_moot = [&] { return record.has_plan(); }};
  if (solve_into(record, formulation, request, pace).ending == mip::Ending::infeasible)
    record.prove_infeasible();
}

bool try_every_choice(const Candidates& candidates, Record& record, Pace& pace) {
  constexpr double kMostChoices = 5000;
  double choices = 1;
  for (const std::vector<Index>& placements : candidates) choices *= static_cast<double>(placements.size());
  if (choices > kMostChoices) return false;
  Choice choice(candidates.size());
  for (std::size_t number = 0; static_cast<double>(number) < choices; ++number) {
    if (pace.over()) return false;
    for (std::size_t job = 0, digits = number; job < choice.size(); digits /= candidates[job++].size())
      choice[job] = candidates[job][digits % candidates[job].size()];
    record.consider(choice);
    pace.charge(static_cast<double>(choice.size()));
  }
  return true;
}

void solve_paper_mip(const Model& model, Record& record, Pace& pace) {
  Candidates candidates = all_candidates(model);
  if (const double size = size_of_exact_model(model, candidates); size > kLargestModel) {
    throw InputError(
        fmt::format("the method mip would need {:.0f} million coefficients here; use auto", size / 1e6));
  }
  record.enter("mip");
  Formulation formulation(model, std::move(candidates),
                          [&](Index placement) { return model.cost(placement); });
  if (pace.over()) return;
  formulation.add_excess(record.plan().value_or(Choice()), false);
  const mip::Request request{.start = formulation.start(),
                             .on_bound = [&](double bound) { record.raise_bound(bound); }};
  solve_into(record, formulation, request, pace);
  if (record.is_solved() || pace.over()) return;

  // HiGHS finished without a proof: there is no plan, or the risks are too far apart in size. Rows of risks
  // can never rule out a plan, so only the model without them is asked whether there is one.
  if (!record.has_plan()) decide_feasibility(model, record, pace.end(), pace);
  if (record.is_infeasible()) return;
  if (!try_every_choice(all_candidates(model), record, pace)) return;
  record.has_plan() ? record.raise_bound(record.cost()) : record.prove_infeasible();
}

}  // namespace allotter::schedule
