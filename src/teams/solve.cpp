#include "allotter/teams.hpp"

#include "teams/exact/exact.hpp"
#include "teams/heuristics/heuristics.hpp"
#include "teams/model/evaluate.hpp"
#include "teams/paper/dsa.hpp"

namespace allotter::teams {
namespace {

/// A pin that is given twice counts once.
Problem with_pins(Problem problem, const Plan& more) {
  problem.pins.insert(problem.pins.end(), more.begin(), more.end());
  sort_unique(problem.pins);
  return problem;
}

/// Shares of the time that is left. The first phases are short, to leave most of it for the proof. One thread
/// alone must keep some for the local search, in case the proof fails.
constexpr double kRatingsShare = 0.3, kSearchShare = 0.2, kBoundShare = 0.15, kLoneProofShare = 0.6;
/// The steps with no gain that end the first local search, which grow with a team's size, and the last one's
/// multiple of that.
constexpr double kStepsAMember = 100, kLeastSteps = 200, kLastPatience = 20;

/// The method `auto`.
void search(const Model& model, Incumbent& incumbent, Pace& pace) {
  const int threads = pace.run().threads();
  const Random random(pace.run().options().seed);
  auto searches = mapped(indices_below(threads),
                         [&](int index) { return LocalSearch(model, incumbent, random.split(index)); });
  const double patience =
      kStepsAMember * static_cast<double>(model.pools.size()) * std::ranges::max(model.pools[0].needs) +
      kLeastSteps;

  incumbent.enter("searching");
  balance_ratings(model, incumbent, pace, pace.after_share(kRatingsShare));
  if (incumbent.is_solved()) return;
  const double first_end = pace.after_share(kSearchShare);
  pace.in_parallel(threads, [&](int index, Pace& own) { searches[index].improve(own, first_end, patience); });
  incumbent.enter("bounding");
  lagrangian_bound(model, incumbent, pace, pace.after_share(kBoundShare));
  if (incumbent.is_solved()) return;

  incumbent.enter("proving");
  const double known = incumbent.cost();
  const double proof_end = pace.after_share(threads > 1 ? 1 : kLoneProofShare);
  pace.in_parallel(threads, [&](int index, Pace& own) {
    if (index == 0) solve_by_mip(model, known, incumbent, own, proof_end);
    // Under a work limit no thread may look at the incumbent, so each ends on its own patience.
    if (index == 0 && own.repeats() && threads > 1) return;
    searches[index].improve(own, own.end(),
                            own.open_ended() || own.repeats() ? kLastPatience * patience : kInfinity);
  });
}

Result result_of(const Problem& problem, const Plan& plan, const Summary& summary) {
  Result result{summary, plan, totals_of(problem, plan), {}};
  result.summary.objective = evaluate(problem, plan).objective;
  // A bound equal to the objective takes its exact type. Past 2^53, the two may only seem equal.
  if (summary.gap == 0 && std::abs(summary.objective->to_double()) < 0x1p53)
    result.summary.bound = result.summary.objective;
  return result;
}

}  // namespace

Result solve(const Problem& given, const Options& options, const Plan& start, const Settings& settings,
             const Listener& listener) {
  Run run(options, {"auto", "dsa"});
  const Problem problem = with_pins(given, {});
  grouping_of(problem);
  require_valid_values(problem);
  const bool by_paper = options.method == "dsa";
  if (by_paper && problem.groups.empty())
    throw InputError("the method dsa works within each group, so it cannot be used with `size`");
  if (settings.trace && !by_paper)
    throw InputError("`trace` shows the steps of `method=dsa`, and auto has none");

  Draft draft = draft_by_pools(problem, options.method, settings, run);
  if (!draft.reason.empty())
    return {infeasible_summary(problem.sense, run.seconds(), draft.reason), {}, {}, {}};
  Incumbent incumbent(run, {problem.sense}, [&](const Plan& plan, const Summary& summary) {
    if (listener) listener(result_of(problem, plan, summary));
  });
  // A partial start is completed. One that cannot be is passed over.
  if (!start.empty()) {
    const Draft completed = draft_by_pools(with_pins(problem, start), "auto", {}, run);
    if (completed.reason.empty()) consider(incumbent, problem, completed.plan);
  }
  consider(incumbent, problem, draft.plan);
  Model model(problem);
  Pace pace(run);
  pace.begin_on_work_clock();
  if (model.rank_candidates(run)) bottleneck_bound(model, incumbent, run);
  if (!by_paper && !incumbent.is_solved() && !pace.over()) search(model, incumbent, pace);

  Result result = result_of(problem, *incumbent.plan(), incumbent.summary());
  if (!incumbent.is_solved())
    result.summary.stopped_by = pace.why_over(by_paper ? StopReason::finished : StopReason::stall);
  result.trace = std::move(draft.trace);
  return result;
}

}  // namespace allotter::teams
