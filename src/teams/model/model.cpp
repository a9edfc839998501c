#include "teams/model/model.hpp"

#include <algorithm>
#include <stdexcept>

namespace allotter::teams {
namespace {

/// Polls only after many cells, so that a small problem gets a bound under any limit.
bool stops_before(std::size_t cells, std::size_t& unpolled, Run& run) {
  constexpr std::size_t kCellsBetweenPolls = 50'000;
  unpolled += cells;
  if (unpolled < kCellsBetweenPolls) return false;
  unpolled = 0;
  return run.should_stop();
}

/// Builds a pool's table as a list or, for many dense pairs, as a matrix: sorting a list cannot be
/// interrupted.
class TableBuilder {
 public:
  /// `by_task` says in which order the pairs will come.
  TableBuilder(const Pool& pool, Index tasks, std::size_t pairs, bool by_task)
      : agents_(static_cast<Index>(pool.agents.size())),
        tasks_(tasks),
        agent_stride_(by_task ? 1 : tasks),
        task_stride_(by_task ? agents_ : 1) {
    const std::size_t cells = capped_cells(agents_, tasks);
    constexpr std::size_t kManyPairs = 200'000, kMostCellsPerPair = 16;
    if (pairs < kManyPairs || pairs < cells / kMostCellsPerPair) return;
    matrix_ = std::make_shared<std::vector<double>>();
    reserve_huge(*matrix_, cells);
    matrix_->resize(cells, kInfinity);
  }

  void add(Index place, Index task, double value) {
    if (matrix_) {
      (*matrix_)[place * agent_stride_ + task * task_stride_] = value;
    } else {
      entries_.push_back({place, task, value});
    }
  }

  [[nodiscard]] PairTable finish() const {
    return matrix_ ? PairTable::view(matrix_->data(), agents_, tasks_, agent_stride_, task_stride_, matrix_)
                   : PairTable::list(agents_, tasks_, entries_);
  }

 private:
  Index agents_;
  Index tasks_;
  std::ptrdiff_t agent_stride_;
  std::ptrdiff_t task_stride_;
  std::shared_ptr<std::vector<double>> matrix_;
  std::vector<PairEntry<double>> entries_;
};

/// Calls visit(task, cost) for each task that the agent may take.
template <class Visit>
void for_costs(const Model& model, Index agent, Visit visit) {
  const auto on_cell = [&](Index task, auto cell) {
    if (const double cost = signed_down(cell, model.sign); !std::isinf(cost)) visit(task, cost);
  };
  std::visit([&](const auto& cells) { cells.for_row(agent, on_cell); }, model.problem.table.storage().cells);
}

}  // namespace

Model::Model(const Problem& whole)
    : problem(whole),
      sign(whole.sense == Sense::minimize ? 1 : -1),
      tasks(whole.table.tasks()),
      place(whole.table.agents()),
      pinned(tasks) {
  for (const std::string& name : grouping.names)
    pools.push_back(
        {name, {}, std::vector(tasks, grouping.share), std::vector<std::vector<Candidate>>(tasks)});
  for (const Pair& pin : problem.pins) {
    place[pin.agent] = kNone;
    --pools[grouping.of_agent[pin.agent]].needs[pin.task];
    pinned[pin.task] = sum_down(pinned[pin.task], cost_of(pin));
  }
  for (Index agent = 0; agent < problem.table.agents(); ++agent) {
    if (place[agent] == kNone) continue;
    std::vector<Index>& agents = pools[grouping.of_agent[agent]].agents;
    place[agent] = static_cast<Index>(agents.size());
    agents.push_back(agent);
  }
}

bool Model::rank_candidates(Run& run) {
  const double most_whole = 0x1p52 / static_cast<double>(pools.size()) / grouping.share;
  std::size_t unpolled = 0;
  for (Index agent = 0; agent < problem.table.agents(); ++agent) {
    if (stops_before(tasks, unpolled, run)) return false;
    Pool& pool = pools[grouping.of_agent[agent]];
    for_costs(*this, agent, [&](Index task, double cost) {
      has_whole_costs = has_whole_costs && cost == std::trunc(cost) && std::abs(cost) < most_whole;
      if (place[agent] != kNone && pool.needs[task] > 0) pool.candidates[task].push_back({cost, agent});
    });
  }
  least = pinned;
  for (Pool& pool : pools) {
    for (Index task = 0; task < tasks; ++task) {
      auto& candidates = pool.candidates[task];
      if (stops_before(candidates.size(), unpolled, run)) return false;
      std::ranges::sort(candidates);
      for (Index k = 0; k < pool.needs[task] && k < std::ssize(candidates); ++k)
        least[task] = sum_down(least[task], candidates[k].cost);
    }
  }
  return true;
}

PairTable Model::table_of(const Pool& pool) const {
  const std::size_t stored =
      std::visit([](const auto& cells) { return cells.cells(); }, problem.table.storage().cells);
  TableBuilder table(pool, tasks, stored / std::max<std::size_t>(place.size(), 1) * pool.agents.size(),
                     false);
  for (const Index agent : pool.agents) {
    for_costs(*this, agent, [&](Index task, double cost) {
      if (pool.needs[task] > 0) table.add(place[agent], task, cost);
    });
  }
  return table.finish();
}

double Model::cost_of(Pair pair) const {
  const Number value = *problem.table.value(pair.agent, pair.task);
  return value.is_integer() ? signed_down(static_cast<std::int64_t>(value.integer()), sign)
                            : sign * value.to_double();
}

std::span<const Candidate> Model::viable(const Pool& pool, Index task, double limit) const {
  const auto& all = pool.candidates[task];
  if (limit == kInfinity) return all;
  return {all.begin(), std::ranges::partition_point(all, [&](const Candidate& candidate) {
            return least_with(pool, task, candidate.cost) <= limit;
          })};
}

double Model::cutoff(double cost) const {
  return has_whole_costs ? cost - 1 : std::nextafter(cost - kProofGap / 2 * std::abs(cost), -kInfinity);
}

double Model::without_better(double cost) const {
  // cutoff(0) is the next double below 0, so no sum of doubles lies between them.
  return has_whole_costs || cost == 0 ? cost : cutoff(cost);
}

double Model::rounded_bound(double bound, double magnitude) const {
  const double safe = bound - 1e-12 * magnitude;
  return has_whole_costs ? std::ceil(safe) : safe;
}

std::size_t Model::viable_pairs(const Pool& pool, double limit) const {
  std::size_t pairs = 0;
  for (Index task = 0; task < tasks; ++task) pairs += viable(pool, task, limit).size();
  return pairs;
}

std::optional<match::Problem> Model::matching(const Pool& pool, double limit,
                                              const std::function<double(Index, double)>& value,
                                              Run& run) const {
  TableBuilder table(pool, tasks, viable_pairs(pool, limit), true);
  std::size_t unpolled = 0;
  for (Index task = 0; task < tasks; ++task) {
    const auto candidates = viable(pool, task, limit);
    if (stops_before(candidates.size(), unpolled, run)) return std::nullopt;
    for (const auto& [cost, agent] : candidates) table.add(place[agent], task, value(task, cost));
  }
  return match::Problem{.table = table.finish(), .needs = pool.needs};
}

double consider(Incumbent& incumbent, const Problem& problem, Plan plan) {
  std::ranges::sort(plan, {}, [](Pair pair) { return std::pair(pair.task, pair.agent); });
  const Evaluation evaluation = evaluate(problem, plan);
  if (!evaluation.valid()) throw std::logic_error("the solver's plan breaks a rule");
  const double value = evaluation.objective->to_double();
  const double cost = problem.sense == Sense::minimize ? value : -value;
  incumbent.offer(plan, cost);
  return cost;
}

}  // namespace allotter::teams
