#include "match/lap/lap.hpp"

#include <algorithm>
#include <functional>

#include "match/lap/matrix_solvers.hpp"
#include "match/matching/dulmage_mendelsohn.hpp"
#include "match/model/evaluate.hpp"
#include "match/model/point_tree.hpp"

namespace allotter::match {
namespace {

/// A pinned pair's value goes to its agent's price, unless only tasks are matched in full.
void copy_prices(const Problem& problem, const Orientation& orientation, const Outcome& outcome,
                 Result& result) {
  result.agent_prices.resize(problem.table.agents());
  result.task_prices.resize(problem.table.tasks());
  auto& of_rows = orientation.transposed() ? result.task_prices : result.agent_prices;
  auto& of_columns = orientation.transposed() ? result.agent_prices : result.task_prices;
  for (std::size_t k = 0; k < outcome.row_prices.size(); ++k) {
    of_rows[orientation.rows()[k]] = negated_if_maximising(problem, outcome.row_prices[k]);
  }
  for (std::size_t k = 0; k < outcome.column_prices.size(); ++k) {
    of_columns[orientation.columns()[k]] = negated_if_maximising(problem, outcome.column_prices[k]);
  }
  for (const auto& [agent, task] : problem.pins) {
    of_rows[orientation.transposed() ? task : agent] = problem.table.value(agent, task).value_or(0);
  }
}

/// Adds the pins to a bound on the rest.
Number bound_with_pins(const Problem& problem, const Number& cost_bound, const Score& pins) {
  const Number bound = negated_if_maximising(problem, cost_bound);
  if (!pins.worst) return bound;
  const bool minimize = problem.sense == Sense::minimize;
  if (problem.objective == Objective::bottleneck) {
    return minimize ? std::max(bound, *pins.worst) : std::min(bound, *pins.worst);
  }
  ExactSum total = pins.sum;
  total.add(bound);
  return std::nextafter(total.value().to_double(), minimize ? -kInfinity : kInfinity);
}

/// Solves a part of the table, given the worst pair outside it. Unless infeasible, every row gets a column.
using PartSolver = std::function<Outcome(const Orientation&, const std::optional<Number>& conceded)>;

/// `fixed` is the plan outside the part.
Result solve_part(const Problem& problem, const Orientation& part, const Plan& fixed,
                  const PartSolver& solver) {
  const Score outside = score(problem, fixed);
  const Outcome outcome = solver(part, outside.worst);
  Result result =
      result_of(outcome.status == Status::unknown ? Status::feasible : outcome.status, problem.pins);
  if (outcome.bound) result.summary.bound = bound_with_pins(problem, *outcome.bound, outside);
  for (Index row = 0; row < std::ssize(outcome.held); ++row) {
    if (outcome.held[row] != kNone) result.plan.push_back(part.pair(row, outcome.held[row]));
  }
  if (outcome.status == Status::optimal && problem.objective == Objective::sum)
    copy_prices(problem, part, outcome, result);
  return result;
}

Result solve_parts(const Problem& problem, const Decomposition& parts, const PartSolver& solver,
                   const Run& run) {
  Result first = solve_part(problem, parts[0], problem.pins, solver);
  const Result second = solve_part(problem, parts[1], first.plan, solver);
  // The second part may concede a worse bottleneck, within which the first has a better sum.
  if (problem.objective == Objective::bottleneck && !run.stop_reason())
    first = solve_part(problem, parts[0], second.plan, solver);
  first.plan.insert(first.plan.end(), second.plan.begin() + std::ssize(problem.pins), second.plan.end());
  const bool is_proved = first.summary.status == Status::optimal && second.summary.status == Status::optimal;
  return result_of(is_proved ? Status::optimal : Status::feasible, std::move(first.plan));
}

template <class M>
Result solve_cells(const M& cells, const Problem& problem, const Orientation& whole, Run& run,
                   Precision precision) {
  using T = typename M::Value;
  const auto window = window_of<T>(problem);
  const PartSolver solver = [&](const Orientation& part, const std::optional<Number>& conceded) {
    if (part.rows().empty()) return Outcome{Status::optimal};
    const Oriented<M> oriented = part.cells_of(cells);
    const M& matrix = *oriented;
    Outcome outcome =
        problem.objective == Objective::sum
            ? solve_sum(matrix, window, run, precision)
            : solve_bottleneck(matrix, window, conceded ? std::optional(as_cell<T>(*conceded)) : std::nullopt,
                               run);
    if (outcome.status == Status::infeasible ||
        !complete_matching(matrix, window, outcome.held, run.threads()))
      return Outcome{Status::infeasible, outcome.held};
    return outcome;
  };
  const bool may_be_short = is_partial(problem) && !(kIsComputed<M> && window.is_open());
  const auto parts = may_be_short
                         ? decompose(AllowedGraph<M>(*whole.cells_of(cells), window, run.threads()), whole)
                         : std::nullopt;
  return parts ? solve_parts(problem, *parts, solver, run) : solve_part(problem, whole, problem.pins, solver);
}

bool suits_copies(const Problem& problem) {
  // With more copies than this, or a larger copy of the matrix, a flow solver is the better one.
  constexpr double kMostCopies = 16;
  constexpr double kMostCells = 0x1p26;
  if (!is_matrix(problem.table) && !std::holds_alternative<Distances>(problem.table.storage().cells))
    return false;
  const auto is_single = [](Index places) { return places <= 1; };
  const Vacancies all = vacancies_of(problem, {});
  // With copies on both sides, two of them could make the same pair.
  if (!std::ranges::all_of(all.of_agents, is_single) && !std::ranges::all_of(all.of_tasks, is_single))
    return false;
  const auto [of_agents, of_tasks] = places_of(problem);
  const auto pins = static_cast<double>(problem.pins.size());
  const double cells = (static_cast<double>(of_agents) - pins) * (static_cast<double>(of_tasks) - pins);
  return cells > 0 &&
         cells <= std::min(kMostCells, kMostCopies * problem.table.agents() * problem.table.tasks());
}

}  // namespace

Result solve_one_to_one(const Problem& problem, Run& run, Precision precision) {
  return with_listed_cells(problem, [&]<class M>(const M& cells) {
    bool stored_by_task = false;
    if constexpr (kIsDense<M> && !kIsComputed<M>)
      stored_by_task = cells.column_stride != 1 && cells.row_stride == 1;
    return solve_cells(cells, problem, Orientation(problem, stored_by_task), run, precision);
  });
}

std::optional<Result> solve_by_copies(const Problem& problem, Run& run) {
  if (!suits_copies(problem)) return std::nullopt;
  const Vacancies open = vacancies_of(problem, problem.pins);
  const auto copies = Orientation::of_places(open.of_agents, open.of_tasks);
  Result result = std::visit(
      [&](const auto& cells) { return solve_cells(cells, problem, copies, run, Precision::exact); },
      problem.table.storage().cells);
  // The copies' prices are not those of the members.
  return result_of(result.summary.status, std::move(result.plan), result.summary.bound);
}

bool lap_checks_cells(const Problem& problem) {
  return is_matrix(problem.table) &&
         kBasicRules.with({Rule::capacities, Rule::bottleneck}).includes(rules_of(problem)) &&
         std::ranges::count(problem.capacities, 0) + std::ranges::count(problem.needs, 0) == 0 &&
         (is_one_to_one(problem) || suits_copies(problem));
}

/// A pair saves the cost of the two who would stay out, so twice that cost is the value of staying out. In a
/// matrix, each pair that is no better gets that value. In a list, each agent gets a task of its own at it.
std::optional<Result> solve_with_unmatched_cost(const Problem& problem, Run& run) {
  constexpr double kExact = 0x1p53;
  const double outside = 2 * negated_if_maximising(problem, *problem.unmatched_cost).to_double();
  const Index agents = problem.table.agents();
  const Index tasks = problem.table.tasks();
  std::vector<Index> pinned(agents, kNone);
  for (const auto& [agent, task] : problem.pins) pinned[agent] = task;
  Problem limited = problem;
  if (problem.pins.empty() && !is_past_limit(problem, outside)) limited.cost_limit = outside;

  const bool is_dense = is_matrix(problem.table);
  std::vector<double> matrix(is_dense ? area(agents, tasks) : 0, outside);
  std::vector<PairEntry<double>> list;
  bool is_exact = std::abs(outside) < kExact;
  for_allowed_pairs(limited, [&](Index agent, Index task, auto cell) {
    const auto value = static_cast<double>(cell);
    if ((problem.sense == Sense::minimize ? value >= outside : value <= outside) && pinned[agent] != task)
      return;
    is_exact = is_exact && (!std::is_integral_v<decltype(cell)> || std::abs(value) < kExact);
    if (is_dense) matrix[area(agent, tasks) + task] = value;
    if (!is_dense) list.push_back({agent, task, value});
  });
  if (!is_exact) return std::nullopt;
  for (Index agent = 0; !is_dense && agent < agents; ++agent) list.push_back({agent, tasks + agent, outside});
  const PairTable table = is_dense ? PairTable::matrix(agents, tasks, std::move(matrix))
                                   : PairTable::list(agents, tasks + agents, list);

  Result full = solve_one_to_one({.table = table, .sense = problem.sense, .pins = problem.pins}, run);
  std::erase_if(full.plan, [&](const Pair& pair) {
    return table.value(pair.agent, pair.task) == Number(outside) && pinned[pair.agent] != pair.task;
  });
  return result_of(full.summary.status, std::move(full.plan));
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
