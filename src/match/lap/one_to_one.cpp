#include "match/lap/one_to_one.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>

#include "match/costs/pairs_in_reach.hpp"
#include "match/lap/bottleneck.hpp"
#include "match/lap/sum.hpp"
#include "match/matching/largest_matching.hpp"
#include "match/matching/orientation.hpp"
#include "match/matching/shortage.hpp"
#include "match/matching/split.hpp"
#include "match/model/evaluate.hpp"
#include "match/model/problem.hpp"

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
Outcome run_method(const M& matrix, const Problem& problem, const Score& pins, Run& run,
                   Precision precision) {
  using T = typename M::Value;
  const auto window = window_of<T>(problem);
  if (matrix.rows == 0) return {Status::optimal};
  if (problem.objective == Objective::sum) return solve_sum(matrix, window, run, precision);
  const auto pinned_worst = pins.worst ? std::optional(as_cell<T>(*pins.worst)) : std::nullopt;
  return solve_bottleneck(matrix, window, pinned_worst, run);
}

template <class M>
Result solve_oriented(const M& matrix, const Problem& problem, const Orientation& orientation,
                      const Score& pins, Run& run, Precision precision) {
  const auto window = window_of<typename M::Value>(problem);
  Outcome outcome = run_method(matrix, problem, pins, run, precision);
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

template <class M>
Result solve_cells(const M& cells, const Problem& problem, const Orientation& whole, Run& run,
                   Precision precision) {
  const auto solve_part = [&](const Orientation& part, const Plan& settled) {
    return part.with_cells(cells, [&](const M& matrix) {
      return solve_oriented(matrix, problem, part, score(problem, settled), run, precision);
    });
  };
  const auto split = [&](const M& matrix) {
    return split_at_shortage(matrix, window_of<typename M::Value>(problem), whole, run.threads());
  };
  const auto parts = is_partial(problem) ? whole.with_cells(cells, split) : std::nullopt;
  if (!parts) return solve_part(whole, problem.pins);

  Result first = solve_part((*parts)[0], problem.pins);
  const Result second = solve_part((*parts)[1], first.plan);
  // The second part may concede a worse bottleneck, within which the first has a better sum.
  if (problem.objective == Objective::bottleneck && !run.stop_reason())
    first = solve_part((*parts)[0], second.plan);
  Result both;
  const bool proved = first.summary.status == Status::optimal && second.summary.status == Status::optimal;
  both.summary.status = proved ? Status::optimal : Status::feasible;
  both.plan = first.plan;
  both.plan.insert(both.plan.end(), second.plan.begin() + std::ssize(problem.pins), second.plan.end());
  return both;
}

template <class M>
Result solve_checked(const M& cells, const Problem& problem, const Orientation& whole, Run& run,
                     Precision precision) {
  // The kernels check the cells of a dense matrix as they go, but only those that are in play.
  const auto is_closed = [](const std::vector<Index>& places) { return std::ranges::count(places, 0) > 0; };
  if (!kIsDense<M> || !problem.pins.empty() || is_partial(problem) || is_closed(problem.capacities) ||
      is_closed(problem.needs))
    require_valid_cells(problem.table, problem.sense);
  try {
    return solve_cells(cells, problem, whole, run, precision);
  } catch (const InvalidCell&) {
    require_valid_cells(problem.table, problem.sense);
    throw std::logic_error("the table changed during the solve");
  }
}

}  // namespace

Result solve_one_to_one(const Problem& problem, Run& run, Precision precision) {
  return with_listed_cells(problem, [&]<class M>(const M& cells) {
    bool stored_by_task = false;
    if constexpr (kIsDense<M> && !kIsComputed<M>)
      stored_by_task = cells.column_stride != 1 && cells.row_stride == 1;
    return solve_checked(cells, problem, Orientation(problem, stored_by_task), run, precision);
  });
}

std::optional<Result> solve_by_places(const Problem& problem, Run& run) {
  // With more copies than this, or a larger copy of the matrix, the flow solver is the better one.
  constexpr double kMostCopies = 16;
  constexpr double kMostCells = 0x1p26;
  const auto is_single = [](Index places) { return places <= 1; };
  const auto total = [](const std::vector<Index>& places) {
    return std::reduce(places.begin(), places.end(), 0.0);
  };
  const Vacancies open = vacancies_of(problem, problem.pins);
  const Vacancies all = vacancies_of(problem, {});
  // Otherwise two copies could make the same pair.
  if (!std::ranges::all_of(all.of_agents, is_single) && !std::ranges::all_of(all.of_tasks, is_single))
    return std::nullopt;
  const double cells = total(open.of_agents) * total(open.of_tasks);
  if (cells == 0 ||
      cells > std::min(kMostCells, kMostCopies * problem.table.agents() * problem.table.tasks()))
    return std::nullopt;
  return std::visit(
      [&]<class M>(const M& table) -> std::optional<Result> {
        if constexpr (kIsDense<M>) {
          Result result = solve_checked(table, problem, Orientation::of_places(open.of_agents, open.of_tasks),
                                        run, Precision::exact);
          // The copies' prices and shortage are not those of the members.
          result.agent_prices.clear();
          result.task_prices.clear();
          if (result.summary.status != Status::infeasible) return result;
        }
        return std::nullopt;
      },
      problem.table.storage().cells);
}

void tidy_plan(const Problem& problem, Plan& plan) {
  if (!std::ranges::is_sorted(plan)) std::ranges::sort(plan);
  const PairTable& table = problem.table;
  if (!problem.pins.empty()) return;
  const auto size = static_cast<Index>(plan.size());
  for (Index k = 0; k < size; ++k) {
    if (table.value(k, k) != table.value(plan[k].agent, plan[k].task)) return;
  }
  for (Index k = 0; k < size; ++k) plan[k] = {k, k};
}

}  // namespace allotter::match
