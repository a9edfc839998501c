#include <algorithm>
#include <stdexcept>

#include "allotter/match.hpp"
#include "core/run/run.hpp"
#include "core/run/summary.hpp"
#include "match/lap/one_to_one.hpp"
#include "match/model/evaluate.hpp"
#include "match/model/lottery.hpp"
#include "match/model/problem.hpp"
#include "match/model/rules.hpp"
#include "match/network/with_rules.hpp"
#include "match/paper/select_delete.hpp"
#include "match/transport/many_to_many.hpp"

namespace allotter::match {
namespace {

Number checked_objective(const Problem& problem, const Plan& plan) {
  const Evaluation evaluation = evaluate_quickly(problem, plan);
  if (!evaluation.valid() || !evaluation.objective) throw std::logic_error("the solver's plan breaks a rule");
  return *evaluation.objective;
}

Result solve_exactly(const Problem& problem, Index best, bool by_lot, Run& run) {
  if (const Score pins = score(problem, problem.pins); !pins.conflicts.empty()) {
    require_valid_cells(problem.table, problem.sense);
    Result result;
    result.summary.status = Status::infeasible;
    result.summary.reason = "in the pins, " + pins.conflicts.front().message;
    return result;
  }
  if (by_lot) {
    const Lottery lottery(problem, run.options().seed);
    Result result = solve_exactly(lottery.problem(), best, false, run);
    lottery.restore(result);
    return result;
  }
  if (first_rule(problem) != nullptr) return solve_with_rules(problem, run);
  if (best > 1) return solve_many_to_many(problem, best, run);
  if (!is_one_to_one(problem)) {
    std::optional<Result> result = solve_by_places(problem, run);
    return result ? *std::move(result) : solve_many_to_many(problem, best, run);
  }
  Result result = solve_one_to_one(problem, run);
  tidy_plan(problem, result.plan);
  return result;
}

/// The paper's plan, with the exact optimum as its bound.
Result solve_by_select_delete(const Problem& problem, const Result& exact, bool trace, Run& run) {
  Result result;
  result.summary.status = Status::feasible;
  result.summary.bound =
      exact.summary.status == Status::optimal ? checked_objective(problem, exact.plan) : exact.summary.bound;
  Problem rest = problem;
  rest.pins = select_delete(problem, trace, result.trace, run);
  const Result completed = solve_one_to_one(rest, run);
  result.plan = completed.summary.status == Status::infeasible ? exact.plan : completed.plan;
  return result;
}

void score_result(const Problem& problem, Result& result) {
  if (!std::ranges::is_sorted(result.plan)) std::ranges::sort(result.plan);
  Summary& summary = result.summary;
  summary.objective = checked_objective(problem, result.plan);
  if (summary.status == Status::optimal) summary.bound = summary.objective;
  if (summary.bound) summary.gap = relative_gap(summary.objective->to_double(), summary.bound->to_double());
  for (RankedPlan& ranked : result.best) ranked.objective = checked_objective(problem, ranked.plan);
}

/// Rounded sums can be equal where the exact ones are not.
bool reaches(const Problem& problem, const Plan& plan, const Plan& optimum) {
  const Score reached = score(problem, plan);
  const Score best = score(problem, optimum);
  return problem.objective == Objective::sum ? !is_better(problem, best, reached)
                                             : best.worst == reached.worst;
}

}  // namespace

Result solve(const Problem& problem, const Options& options, const Plan& start, const Settings& settings) {
  Run run(options, {"auto", "sda", "dsa"});
  validate(problem, options.method, settings);
  if (settings.lottery && !start.empty())
    throw InputError("`lottery` favours no plan, so it cannot be used with `start`");
  const bool valid_start = !start.empty() && evaluate(problem, start).valid();
  Result result = solve_exactly(problem, settings.best, settings.lottery, run);
  if (result.summary.status == Status::unknown && valid_start) {
    result.summary.status = Status::feasible;
    result.plan = start;
  }
  StopReason ending = StopReason::proof;
  if (result.summary.status == Status::optimal || result.summary.status == Status::feasible) {
    std::optional<Result> exact;
    if (options.method != "auto") {
      exact = std::move(result);
      result = solve_by_select_delete(problem, *exact, settings.trace, run);
    }
    if (valid_start && result.best.empty() &&
        !is_better(problem, score(problem, result.plan), score(problem, start)))
      result.plan = start;
    if (exact && exact->summary.status == Status::optimal && reaches(problem, result.plan, exact->plan))
      result.summary.status = Status::optimal;
    if (result.summary.status != Status::optimal) ending = StopReason::finished;
    score_result(problem, result);
  }
  result.summary.sense = problem.sense;
  result.summary.stopped_by = run.stop_reason().value_or(ending);
  result.summary.seconds = run.seconds();
  return result;
}

}  // namespace allotter::match
