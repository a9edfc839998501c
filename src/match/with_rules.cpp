#include "match/with_rules.hpp"

#include "match/evaluate.hpp"
#include "match/one_to_one.hpp"
#include "match/openings.hpp"
#include "match/pairs_in_reach.hpp"
#include "match/problem.hpp"

namespace allotter::match {
namespace {

Result solve_as_flow(const Problem& problem, Run& run) {
  require_valid_cells(problem.table, problem.sense);
  const RuleNetwork network(problem);
  RuleFlow flow = network.conflict().empty() ? best_flow(network, network.arcs(), run)
                                             : RuleFlow{Status::infeasible, {}, network.conflict()};
  const bool has_openings = has_minimums_if_used(problem);
  if (has_openings && flow.status == Status::optimal) return choose_open_tasks(network, std::move(flow.flows), run);
  Result result;
  result.summary.status = has_openings && flow.status == Status::feasible ? Status::unknown : flow.status;
  result.summary.reason = std::move(flow.reason);
  if (result.summary.status == Status::optimal || result.summary.status == Status::feasible)
    result.plan = network.plan_of(flow.flows);
  return result;
}

/// The plain bottleneck leaves the flow only the few pairs that are no worse.
Result solve_lexicographic(const Problem& problem, const Problem& plain, Run& run) {
  Result first = solve_one_to_one(plain, run);
  if (first.summary.status != Status::optimal || first.plan.empty()) return first;
  Problem narrow = problem;
  narrow.cost_limit = score(problem, first.plan).worst;
  Result result = solve_as_flow(narrow, run);
  if (result.summary.status == Status::optimal) return result;
  first.summary.status = Status::feasible;
  first.summary.bound = narrow.cost_limit;
  return first;
}

/// A pair saves the cost of two who stay out. So each agent gets a task of its own at that cost, and all are
/// matched. Nothing unless the values and that cost fit one type exactly.
std::optional<Result> solve_with_own_tasks(const Problem& problem, Run& run) {
  constexpr double kExact = 0x1p53;
  const double stay = (problem.sense == Sense::minimize ? 2 : -2) * problem.unmatched_cost.value_or(0).to_double();
  if (std::abs(stay) >= kExact) return std::nullopt;
  require_valid_cells(problem.table, problem.sense);
  const Index tasks = problem.table.tasks();
  std::vector<PairEntry<double>> entries;
  std::vector<Index> pinned(problem.table.agents(), kNone);
  for (const auto& [agent, task] : problem.pins) pinned[agent] = task;
  bool is_exact = true;
  Problem limited = problem;
  const auto is_useless = [&](double value) { return problem.sense == Sense::minimize ? value >= stay : value <= stay; };
  if (problem.pins.empty() && !is_past_limit(problem, stay)) limited.cost_limit = stay;
  with_listed_cells(limited, [&]<class Cells>(const Cells& cells) {
    const auto allowed = window_of<typename Cells::Value>(limited);
    for (Index agent = 0; agent < cells.rows; ++agent) {
      cells.for_row(agent, [&](Index task, auto cell) {
        const auto value = static_cast<double>(cell);
        if (!allowed.allows(cell) || (is_useless(value) && pinned[agent] != task)) return;
        is_exact = is_exact && (!std::is_integral_v<decltype(cell)> || std::abs(value) < kExact);
        entries.push_back({agent, task, value});
      });
      entries.push_back({agent, tasks + agent, stay});
    }
  });
  if (!is_exact) return std::nullopt;
  const Index agents = problem.table.agents();
  Result wide = solve_one_to_one(
      {.table = PairTable::list(agents, tasks + agents, entries), .sense = problem.sense, .pins = problem.pins}, run);
  Result result;
  result.summary.status = wide.summary.status;
  std::ranges::copy_if(wide.plan, std::back_inserter(result.plan), [&](const Pair& pair) { return pair.task < tasks; });
  return result;
}

}  // namespace

Result solve_with_rules(const Problem& problem, Run& run) {
  Problem plain = problem;
  plain.unmatched_cost.reset();
  if (plain.objective == Objective::lexicographic) plain.objective = Objective::bottleneck;
  if (!is_one_to_one(problem) || first_rule(plain) != nullptr) return solve_as_flow(problem, run);
  if (!problem.unmatched_cost) return solve_lexicographic(problem, plain, run);
  std::optional<Result> result = solve_with_own_tasks(problem, run);
  return result ? *std::move(result) : solve_as_flow(problem, run);
}

}  // namespace allotter::match
