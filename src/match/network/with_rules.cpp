#include "match/network/with_rules.hpp"

#include "match/costs/pairs_in_reach.hpp"
#include "match/lap/one_to_one.hpp"
#include "match/model/evaluate.hpp"
#include "match/model/problem.hpp"
#include "match/network/openings.hpp"

namespace allotter::match {
namespace {

Result solve_as_flow(const Problem& problem, Run& run) {
  require_valid_cells(problem.table, problem.sense);
  const RuleNetwork network(problem);
  RuleFlow flow = network.conflict().empty() ? best_flow(network, network.arcs(), run)
                                             : RuleFlow{Status::infeasible, {}, network.conflict()};
  const bool has_openings = has_minimums_if_used(problem);
  if (has_openings && flow.status == Status::optimal)
    return choose_open_tasks(network, std::move(flow.flows), run);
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

/// A pair saves the cost of two who stay out, so one that is no better than twice that cost is of no use.
class StayingOut {
 public:
  explicit StayingOut(const Problem& problem)
      : problem_(problem),
        limited_(problem),
        stay_((problem.sense == Sense::minimize ? 2 : -2) * problem.unmatched_cost.value_or(0).to_double()),
        pinned_(problem.table.agents(), kNone),
        is_exact_(std::abs(stay_) < kExact) {
    for (const auto& [agent, task] : problem.pins) pinned_[agent] = task;
    if (problem.pins.empty() && !is_past_limit(problem, stay_)) limited_.cost_limit = stay_;
  }

  /// As a plain problem. Nothing unless doubles hold the values and that cost exactly.
  std::optional<Result> solve(Run& run) {
    if (!is_exact_) return std::nullopt;
    require_valid_cells(problem_.table, problem_.sense);
    const PairTable table = with_listed_cells(limited_, [&](const auto& cells) { return table_of(cells); });
    if (!is_exact_) return std::nullopt;
    const Result full =
        solve_one_to_one({.table = table, .sense = problem_.sense, .pins = problem_.pins}, run);
    Result result;
    result.summary.status = full.summary.status;
    std::ranges::copy_if(full.plan, std::back_inserter(result.plan), [&](const Pair& pair) {
      return table.value(pair.agent, pair.task) != Number(stay_) || pinned_[pair.agent] == pair.task;
    });
    return result;
  }

 private:
  static constexpr double kExact = 0x1p53;

  /// In a matrix, each pair of no use gets that cost. In a list, each agent gets a task of its own at it.
  template <class Cells>
  PairTable table_of(const Cells& cells) {
    constexpr bool kIsMatrix = kIsDense<Cells> && !kIsComputed<Cells>;
    const auto allowed = window_of<typename Cells::Value>(limited_);
    std::vector<double> matrix(kIsMatrix ? cells.cells() : 0, stay_);
    std::vector<PairEntry<double>> list;
    for (Index agent = 0; agent < cells.rows; ++agent) {
      cells.for_row(agent, [&](Index task, auto cell) {
        const auto value = static_cast<double>(cell);
        const bool is_of_use = allowed.negate ? value > stay_ : value < stay_;
        if (!allowed.allows(cell) || (!is_of_use && pinned_[agent] != task)) return;
        is_exact_ = is_exact_ && (!std::is_integral_v<decltype(cell)> || std::abs(value) < kExact);
        if (kIsMatrix) matrix[static_cast<std::size_t>(agent) * cells.columns + task] = value;
        if (!kIsMatrix) list.push_back({agent, task, value});
      });
      if (!kIsMatrix) list.push_back({agent, cells.columns + agent, stay_});
    }
    return kIsMatrix ? PairTable::matrix(cells.rows, cells.columns, std::move(matrix))
                     : PairTable::list(cells.rows, cells.columns + cells.rows, list);
  }

  const Problem& problem_;
  Problem limited_;
  double stay_;
  /// By agent.
  std::vector<Index> pinned_;
  bool is_exact_;
};

}  // namespace

Result solve_with_rules(const Problem& problem, Run& run) {
  Problem plain = problem;
  plain.unmatched_cost.reset();
  if (plain.objective == Objective::lexicographic) plain.objective = Objective::bottleneck;
  if (!is_one_to_one(problem) || first_rule(plain) != nullptr) return solve_as_flow(problem, run);
  if (!problem.unmatched_cost) return solve_lexicographic(problem, plain, run);
  std::optional<Result> result = StayingOut(problem).solve(run);
  return result ? *std::move(result) : solve_as_flow(problem, run);
}

}  // namespace allotter::match
