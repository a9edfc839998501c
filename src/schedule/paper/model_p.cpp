#include <fmt/format.h>

#include "allotter/error.hpp"
#include "schedule/mip/exact.hpp"
#include "schedule/paper/paper.hpp"

namespace allotter::schedule {

void solve_paper_mip(const Model& model, Incumbent& incumbent, Pace& pace) {
  const Candidates candidates = all_candidates(model);
  if (const double size = size_of_exact_model(model, candidates); size > kLargestModel) {
    throw InputError(
        fmt::format("the method mip would need {:.0f} million coefficients here; use auto", size / 1e6));
  }
  incumbent.enter("mip");
  Formulation formulation(model, candidates);
  if (pace.over()) return;
  const mip::Request request{.start = formulation.add_excess(incumbent.plan().value_or(Choice()), false),
                             .on_bound = [&](double bound) { incumbent.raise_bound(bound); }};
  solve_into(incumbent, formulation, request, pace);
  if (incumbent.is_solved() || pace.over()) return;

  // HiGHS finished without a proof: there is no plan, or the risks are too far apart in size. Rows of risks
  // can never rule out a plan, so only the model without them is asked whether there is one.
  if (!incumbent.has_plan()) decide_feasibility(model, incumbent, pace.end(), pace);
  if (incumbent.is_infeasible() || !try_every_choice(candidates, incumbent, pace)) return;
  incumbent.has_plan() ? incumbent.raise_exact_bound(incumbent.cost()) : incumbent.prove_infeasible();
}

}  // namespace allotter::schedule
