#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <stdexcept>

#include "core/run/summary.hpp"
#include "match/lap/lap.hpp"
#include "match/lottery.hpp"
#include "match/mip/minimums_if_used.hpp"
#include "match/model/alternating_paths.hpp"
#include "match/model/cost_step.hpp"
#include "match/model/evaluate.hpp"
#include "match/paper/select_delete.hpp"
#include "match/transport/transport.hpp"

namespace allotter::match {
namespace {

using Answer = std::optional<Result>;

bool has_plan(const Result& result) {
  return result.summary.status == Status::optimal || result.summary.status == Status::feasible;
}

Answer solve_and_tidy(const Problem& problem, Run& run) {
  Result result = solve_one_to_one(problem, run);
  if (has_plan(result)) tidy_plan(problem, result.plan);
  return result;
}

/// If the simplex ends with no plan, the transport solver still finds one quickly, or the shortage.
Answer solve_if_suits_simplex(const Problem& problem, Run& run) {
  const Result result = suits_simplex(problem) ? solve_network(problem, run) : Result();
  return has_plan(result) ? Answer(result) : std::nullopt;
}

struct Method {
  RuleSet accepts;
  /// The rules without which it does not apply.
  RuleSet needs;
  /// It may give nothing, and so pass the problem on.
  Answer (*solve)(const Problem&, Run&);
};

/// From the most special to the most general.
constexpr auto kMethods = std::to_array<Method>({
    {kOneToOneRules, {}, solve_and_tidy},
    {kUnmatchedCostRules, {Rule::unmatched_cost}, solve_with_unmatched_cost},
    {kLexicographicRules,
     {Rule::lexicographic},
     [](const Problem& p, Run& run) -> Answer { return solve_lexicographic(p, run); }},
    {kPlainRules, {}, solve_by_copies},
    {kTransportRules, {}, solve_if_suits_simplex},
    {kTransportRules, {}, [](const Problem& p, Run& run) -> Answer { return solve_transport(p, 1, run); }},
    {kNetworkRules, {}, [](const Problem& p, Run& run) -> Answer { return solve_network(p, run); }},
    {kMipRules, {}, [](const Problem& p, Run& run) -> Answer { return solve_by_mip(p, run); }},
});

Result dispatch(const Problem& problem, Run& run) {
  const RuleSet used = rules_of(problem);
  for (const Method& method : kMethods) {
    if (!method.accepts.includes(used) || !used.includes(method.needs)) continue;
    if (Answer answer = method.solve(problem, run)) return *std::move(answer);
  }
  throw InputError(fmt::format("no method can solve this problem with {}",
                               refused_rule(problem, kMethods.back().accepts)));
}

void require_suits_paper(const Problem& problem, const std::string& method, const Settings& settings) {
  if (method == "sda" && problem.objective == Objective::bottleneck)
    throw InputError(
        "the method sda is for the sum, so it cannot be used with `bottleneck`; dsa is for that");
  if (method == "dsa" && problem.objective == Objective::sum)
    throw InputError("the method dsa is for the bottleneck; sda is for the sum");
  const char* other = settings.best > 1  ? "`best`"
                      : settings.lottery ? "`lottery`"
                                         : refused_rule(problem, kPaperRules);
  if (other != nullptr) {
    throw InputError(fmt::format("the method {} makes one full one-to-one plan, so it cannot be used with {}",
                                 method, other));
  }
}

void validate_settings(const Problem& problem, const std::string& method, const Settings& settings) {
  constexpr double kMostListedPairs = 1e7;
  if (settings.best < 1) throw InputError("`best` must be 1 or more");
  if (const char* rule = settings.best > 1 ? refused_rule(problem, kTransportRules) : nullptr)
    throw InputError(fmt::format("`best` cannot be used with {}", rule));
  if (const char* rule = settings.lottery ? refused_rule(problem, kLotteryRules) : nullptr)
    throw InputError(fmt::format("`lottery` cannot be used with {}", rule));
  if (method != "auto") require_suits_paper(problem, method, settings);
  if (method == "auto" && settings.trace)
    throw InputError("`trace` shows the steps of `method=sda` or dsa, and auto has none");
  if (settings.best == 1) return;
  const auto [of_agents, of_tasks] = places_of(problem);
  if (static_cast<double>(std::min(of_agents, of_tasks)) * settings.best > kMostListedPairs)
    throw InputError(
        fmt::format("`best` {} would list more than {:.0f} pairs", settings.best, kMostListedPairs));
}

Result solve_exactly(const Problem& problem, const Settings& settings, Run& run) try {
  if (settings.lottery || settings.best > 1 || !lap_checks_cells(problem))
    require_valid_cells(problem.table, problem.sense);
  if (const Violations conflicts = violations_of(problem, problem.pins, true); !conflicts.empty())
    return result_of(Status::infeasible, {}, {}, "in the pins, " + conflicts.front().message);
  const auto solver = [&](const Problem& given) {
    Result result = settings.best > 1 ? solve_transport(given, settings.best, run) : dispatch(given, run);
    if (result.summary.status != Status::infeasible || !result.summary.reason.empty()) return result;
    return result_of(Status::infeasible, {}, {}, explain_shortage(given, result.plan));
  };
  return settings.lottery ? solve_by_lot(problem, run.options().seed, solver) : solver(problem);
} catch (const InvalidCell&) {
  require_valid_cells(problem.table, problem.sense);
  throw std::logic_error("the table changed during the solve");
}

Number checked_objective(const Problem& problem, const Plan& plan) {
  const Evaluation evaluation = evaluate_validated(problem, plan);
  if (!evaluation.valid() || !evaluation.objective) throw std::logic_error("the solver's plan breaks a rule");
  return *evaluation.objective;
}

void set_plan(const Problem& problem, Plan plan, Result& result) {
  if (!std::ranges::is_sorted(plan)) std::ranges::sort(plan);
  result.summary.objective = checked_objective(problem, plan);
  result.plan = std::move(plan);
}

/// Scores a method's plans, and completes its bound.
void score_result(const Problem& problem, Result& result) {
  set_plan(problem, std::move(result.plan), result);
  for (RankedPlan& ranked : result.best) ranked.objective = checked_objective(problem, ranked.plan);
  std::optional<Number>& bound = result.summary.bound;
  if (bound && problem.objective == Objective::sum) {
    const double sign = problem.sense == Sense::minimize ? 1 : -1;
    bound = sign * CostStep(problem).round_up(sign * bound->to_double()) + 0.0;
  }
  if (!bound && result.summary.status == Status::optimal) bound = result.summary.objective;
}

/// The paper's plan, with the bound of the exact method.
Result solve_by_select_delete(const Problem& problem, const Result& exact, bool trace, Run& run) {
  Result result = result_of(Status::feasible, {}, exact.summary.bound);
  Problem rest = problem;
  rest.pins = select_delete(problem, trace, result.trace, run);
  const Result completed = solve_one_to_one(rest, run);
  set_plan(problem, has_plan(completed) ? completed.plan : exact.plan, result);
  return result;
}

/// Whether the plan has the optimum's objective. Rounded sums can be equal where the exact ones are not.
bool reaches(const Problem& problem, const Plan& plan, const Plan& optimum) {
  const Score reached = score(problem, plan);
  const Score best = score(problem, optimum);
  return problem.objective == Objective::sum ? !is_better(problem, best, reached)
                                             : best.worst == reached.worst;
}

void measure_gap(const Problem& problem, Summary& summary, Run& run) {
  const Number bound = negated_if_maximising(problem, *summary.bound);
  const Number cost = negated_if_maximising(problem, *summary.objective);
  run.check_bound(bound.to_double(), cost.to_double());
  // If the check passed, such a bound is past the plan only by rounding.
  if (cost < bound) summary.bound = summary.objective;
  summary.gap = relative_gap(summary.objective->to_double(), summary.bound->to_double());
}

}  // namespace

Result solve(const Problem& problem, const Options& options, const Plan& start, const Settings& settings) {
  Run run(options, {"auto", "sda", "dsa"});
  validate(problem);
  validate_settings(problem, options.method, settings);
  if (settings.lottery && !start.empty())
    throw InputError("`lottery` favours no plan, so it cannot be used with `start`");
  const bool valid_start = !start.empty() && evaluate_validated(problem, start).valid();
  Result result = solve_exactly(problem, settings, run);
  if (result.summary.status == Status::unknown && valid_start) result = result_of(Status::feasible, start);
  if (has_plan(result)) {
    score_result(problem, result);
    std::optional<Result> exact;
    if (options.method != "auto") {
      exact = std::move(result);
      result = solve_by_select_delete(problem, *exact, settings.trace, run);
    }
    if (valid_start && result.best.empty() &&
        !is_better(problem, score(problem, result.plan), score(problem, start)))
      set_plan(problem, start, result);
    if (exact && exact->summary.status == Status::optimal && reaches(problem, result.plan, exact->plan))
      result.summary.status = Status::optimal;
    if (result.summary.bound) measure_gap(problem, result.summary, run);
  }
  Summary& summary = result.summary;
  summary.sense = problem.sense;
  summary.stopped_by = run.stop_reason().value_or(summary.status == Status::feasible ? StopReason::finished
                                                                                     : StopReason::proof);
  summary.seconds = run.seconds();
  run.drop_false_bound(summary);
  return result;
}

WhyNot why_not(const Problem& problem, const Result& best, Pair pair, const Options& options) {
  Problem forced = problem;
  if (std::ranges::count(forced.pins, pair) == 0) forced.pins.push_back(pair);
  WhyNot answer{pair, solve(forced, options)};
  const Summary& other = answer.result.summary;
  if (best.summary.status != Status::optimal || other.status != Status::optimal ||
      (best.plan.size() != answer.result.plan.size() && !problem.unmatched_cost) ||
      score(problem, best.plan).squares != score(problem, answer.result.plan).squares)
    return answer;
  const Number& high = *(problem.sense == Sense::minimize ? other : best.summary).objective;
  const Number& low = *(problem.sense == Sense::minimize ? best.summary : other).objective;
  answer.loss = plus(high, -low);
  return answer;
}

}  // namespace allotter::match
