#include "match/one_to_one.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>

#include "match/bottleneck.hpp"
#include "match/evaluate.hpp"
#include "match/largest_matching.hpp"
#include "match/orientation.hpp"
#include "match/problem.hpp"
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
  const auto window = window_of<T>(problem);
  if (matrix.rows == 0) return {Status::optimal};
  if (problem.objective == Objective::sum) return solve_sum(matrix, window, run);
  const auto pinned_worst = pins.worst ? std::optional(as_cell<T>(*pins.worst)) : std::nullopt;
  return solve_bottleneck(matrix, window, pinned_worst, run);
}

template <class M>
Result solve_oriented(const M& matrix, const Problem& problem, const Orientation& orientation,
                      const Score& pins, Run& run) {
  const auto window = window_of<typename M::Value>(problem);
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

/// Nothing if every row can be matched. Otherwise the rows that compete for too few columns, with those
/// columns; and the rest. By Dulmage and Mendelsohn, "Coverings of Bipartite Graphs", the largest matchings
/// are exactly those that fill the smaller side of each part.
template <class M>
std::optional<std::array<Orientation, 2>> split_at_shortage(const M& matrix, const Problem& problem,
                                                            const Orientation& whole, int threads) {
  const auto window = window_of<typename M::Value>(problem);
  std::vector<Index> held(matrix.rows, kNone);
  if (complete_matching(matrix, window, held, threads)) return std::nullopt;
  const std::vector<Index> owner = owners(held, matrix.columns);
  std::vector<bool> is_contested(matrix.columns);
  std::vector<Index> rivals;
  for (Index row = 0; row < matrix.rows; ++row) {
    if (held[row] == kNone) rivals.push_back(row);
  }
  for (std::size_t k = 0; k < rivals.size(); ++k) {
    matrix.for_row(rivals[k], [&](Index column, auto cell) {
      if (!window.allows(cell) || is_contested[column]) return;
      is_contested[column] = true;
      rivals.push_back(owner[column]);
    });
  }
  std::array<std::vector<Index>, 2> rows;
  std::array<std::vector<Index>, 2> columns;
  for (Index row = 0; row < matrix.rows; ++row)
    rows[held[row] == kNone || is_contested[held[row]] ? 0 : 1].push_back(row);
  for (Index column = 0; column < matrix.columns; ++column)
    columns[is_contested[column] ? 0 : 1].push_back(column);
  return std::array{whole.part(rows[0], columns[0]), whole.part(rows[1], columns[1])};
}

template <class M>
Result solve_cells(const M& cells, const Problem& problem, Run& run) {
  bool stored_by_task = false;
  if constexpr (kIsDense<M> && !kIsComputed<M>)
    stored_by_task = cells.column_stride != 1 && cells.row_stride == 1;
  const Orientation whole(problem, stored_by_task);
  const auto solve_part = [&](const Orientation& part, const Plan& settled) {
    return part.with_cells(cells, [&](const M& matrix) {
      return solve_oriented(matrix, problem, part, score(problem, settled), run);
    });
  };
  const auto split = [&](const M& matrix) {
    return split_at_shortage(matrix, problem, whole, run.threads());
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

}  // namespace

Result solve_one_to_one(const Problem& problem, Run& run) {
  return std::visit(
      [&]<class M>(const M& cells) {
        // The kernels check a whole matrix as they go.
        if (!kIsDense<M> || !problem.pins.empty() || is_partial(problem))
          require_valid_cells(problem.table, problem.sense);
        try {
          return solve_cells(cells, problem, run);
        } catch (const InvalidCell&) {
          require_valid_cells(problem.table, problem.sense);
          throw std::logic_error("the table changed during the solve");
        }
      },
      problem.table.storage().cells);
}

}  // namespace allotter::match
