#include <algorithm>
#include <stdexcept>

#include "allotter/match.hpp"
#include "core/run.hpp"
#include "core/summary.hpp"
#include "match/bottleneck.hpp"
#include "match/evaluate.hpp"
#include "match/largest_matching.hpp"
#include "match/orientation.hpp"
#include "match/shortage.hpp"
#include "match/sum.hpp"

namespace allotter::match {
namespace {

Number in_sense(const Problem& problem, const Number& cost) {
  return problem.sense == Sense::maximize ? -cost : cost;
}

/// A pinned pair's value goes to its agent's price, unless only tasks are matched in full.
void copy_prices(const Problem& problem, const Orientation& orientation, const Outcome& outcome,
                 Result& result) {
  result.agent_prices.resize(problem.table.agents());
  result.task_prices.resize(problem.table.tasks());
  auto& of_rows = orientation.turned() ? result.task_prices : result.agent_prices;
  auto& of_columns = orientation.turned() ? result.agent_prices : result.task_prices;
  for (std::size_t k = 0; k < outcome.row_prices.size(); ++k) {
    of_rows[orientation.rows()[k]] = in_sense(problem, outcome.row_prices[k]);
  }
  for (std::size_t k = 0; k < outcome.column_prices.size(); ++k) {
    of_columns[orientation.columns()[k]] = in_sense(problem, outcome.column_prices[k]);
  }
  for (const auto& [agent, task] : problem.pins) {
    of_rows[orientation.turned() ? task : agent] = problem.table.value(agent, task).value_or(0);
  }
}

/// Adds the pins to a bound on the rest.
Number bound_with_pins(const Problem& problem, const Number& cost_bound, const Score& pins) {
  const Number bound = in_sense(problem, cost_bound);
  if (!pins.worst) return bound;
  const bool minimize = problem.sense == Sense::minimize;
  if (problem.objective == Objective::bottleneck) {
    return minimize ? std::max(bound, *pins.worst) : std::min(bound, *pins.worst);
  }
  ExactSum total = pins.sum;
  total.add(bound);
  return std::nextafter(total.value().to_double(), minimize ? -kInfinity : kInfinity);
}

template <class M>
Outcome run_method(const M& matrix, const Problem& problem, const Score& pins, Run& run) {
  using T = typename M::Value;
  const auto window = Window<T>::of(problem.sense);
  if (matrix.rows == 0) return {Status::optimal};
  if (problem.objective == Objective::sum) return solve_sum(matrix, window, run);
  std::optional<T> pinned_worst;
  if (pins.worst) {
    pinned_worst = std::is_integral_v<T> ? static_cast<T>(pins.worst->integer())
                                         : static_cast<T>(pins.worst->to_double());
  }
  return solve_bottleneck(matrix, window, pinned_worst, run);
}

template <class M>
Result solve_oriented(const M& matrix, const Problem& problem, const Orientation& orientation,
                      const Score& pins, Run& run) {
  const auto window = Window<typename M::Value>::of(problem.sense);
  Outcome outcome = run_method(matrix, problem, pins, run);
  Result result;
  if (outcome.status == Status::infeasible ||
      !complete_matching(matrix, window, outcome.held, run.threads())) {
    result.summary.status = Status::infeasible;
    result.summary.reason = explain_shortage(matrix, window, outcome.held, problem, orientation);
    return result;
  }
  result.summary.status = outcome.status == Status::optimal ? Status::optimal : Status::feasible;
  if (outcome.bound) result.summary.bound = bound_with_pins(problem, *outcome.bound, pins);
  result.plan = problem.pins;
  for (Index row = 0; row < matrix.rows; ++row)
    result.plan.push_back(orientation.pair(row, outcome.held[row]));
  if (outcome.status == Status::optimal && problem.objective == Objective::sum) {
    copy_prices(problem, orientation, outcome, result);
  }
  return result;
}

Result solve_with_pins(const Problem& problem, Run& run) {
  const Score pins = score(problem, problem.pins);
  return std::visit(
      [&]<class M>(const M& cells) {
        // The kernels check a matrix as they go, but never see the cells that pins remove.
        if (!kIsDense<M> || !problem.pins.empty()) require_valid_cells(problem);
        if (!pins.conflicts.empty()) {
          Result result;
          result.summary.status = Status::infeasible;
          result.summary.reason = "in the pins, " + pins.conflicts.front().message;
          return result;
        }
        bool stored_by_task = false;
        if constexpr (kIsDense<M>) stored_by_task = cells.column_stride != 1 && cells.row_stride == 1;
        const Orientation orientation(problem, stored_by_task);
        try {
          return orientation.with_cells(cells, [&](const M& matrix) {
            return solve_oriented(matrix, problem, orientation, pins, run);
          });
        } catch (const InvalidCell&) {
          require_valid_cells(problem);
          throw std::logic_error("the table changed during the solve");
        }
      },
      problem.table.storage().cells);
}

bool strictly_better(const Problem& problem, const Plan& a, const Plan& b) {
  const bool minimize = problem.sense == Sense::minimize;
  const Score low = score(problem, minimize ? a : b);
  const Score high = score(problem, minimize ? b : a);
  if (problem.objective == Objective::bottleneck && low.worst != high.worst) return low.worst < high.worst;
  return low.sum < high.sum;
}

/// The identity, if its values are those of the plan agent by agent. Users expect it of a constant matrix.
void prefer_identity(const Problem& problem, Plan& plan) {
  const PairTable& table = problem.table;
  if (!problem.pins.empty()) return;
  const auto size = static_cast<Index>(plan.size());
  for (Index k = 0; k < size; ++k) {
    if (table.value(k, k) != table.value(plan[k].agent, plan[k].task)) return;
  }
  for (Index k = 0; k < size; ++k) plan[k] = {k, k};
}

void score_result(const Problem& problem, Result& result) {
  const Evaluation evaluation = evaluate(problem, result.plan);
  if (!evaluation.valid() || !evaluation.objective) throw std::logic_error("the solver's plan breaks a rule");
  Summary& summary = result.summary;
  summary.objective = evaluation.objective;
  if (summary.status == Status::optimal) summary.bound = summary.objective;
  if (summary.bound)
    summary.gap = relative_gap(evaluation.objective->to_double(), summary.bound->to_double());
}

}  // namespace

Result solve(const Problem& problem, const Options& options, const Plan& start) {
  Run run(options, {"auto"});
  const bool valid_start = !start.empty() && evaluate(problem, start).valid();
  Result result = solve_with_pins(problem, run);
  Summary& summary = result.summary;
  if (summary.status != Status::infeasible) {
    if (valid_start && !strictly_better(problem, result.plan, start)) result.plan = start;
    if (!std::ranges::is_sorted(result.plan)) std::ranges::sort(result.plan);
    if (!valid_start) prefer_identity(problem, result.plan);
    score_result(problem, result);
  }
  summary.sense = problem.sense;
  summary.stopped_by = run.stop_reason().value_or(StopReason::proof);
  summary.seconds = run.seconds();
  return result;
}

}  // namespace allotter::match
