#include "match/lottery.hpp"

#include "core/base/lists.hpp"
#include "core/numbers/random.hpp"
#include "core/pairs/pair_storage.hpp"

namespace allotter::match {
namespace {

std::vector<Index> random_order(Index count, Random random) {
  std::vector<Index> order = indices_below(count);
  random.shuffle(order);
  return order;
}

/// An empty list stays empty.
template <class T>
void reorder(std::vector<T>& items, const std::vector<Index>& order) {
  const std::vector<T> before = items;
  for (std::size_t at = 0; at < items.size(); ++at) items[at] = before[order[at]];
}

template <class Cells>
PairTable reordered(const Cells& cells, const std::vector<Index>& agents, const std::vector<Index>& tasks) {
  using Value = typename Cells::Value;
  if constexpr (kIsComputed<Cells>) {
    return detail::PairStorage::table_of(cells.part(agents, tasks));
  } else if constexpr (kIsDense<Cells>) {
    std::vector<Value> values;
    values.reserve(cells.cells());
    for (const Index agent : agents) {
      for (const Index task : tasks) values.push_back(cells.at(agent, task));
    }
    return PairTable::matrix(cells.rows, cells.columns, std::move(values));
  } else {
    const std::vector<Index> new_task = positions_in(tasks, cells.columns);
    std::vector<PairEntry<Value>> entries;
    entries.reserve(cells.cells());
    for (Index agent = 0; agent < cells.rows; ++agent)
      cells.for_row(agents[agent],
                    [&](Index task, Value value) { entries.push_back({agent, new_task[task], value}); });
    return PairTable::list(cells.rows, cells.columns, entries);
  }
}

}  // namespace

Result solve_by_lot(const Problem& problem, std::uint64_t seed,
                    const std::function<Result(const Problem&)>& solver) {
  // By new position, the old one.
  const std::vector<Index> agents = random_order(problem.table.agents(), Random(seed).split(0));
  const std::vector<Index> tasks = random_order(problem.table.tasks(), Random(seed).split(1));
  Problem shuffled = problem;
  const PairTable& table = problem.table;
  auto agent_names = mapped(agents, [&](Index agent) { return table.agent_name(agent); });
  auto task_names = mapped(tasks, [&](Index task) { return table.task_name(task); });
  shuffled.table =
      std::visit([&](const auto& cells) { return reordered(cells, agents, tasks); }, table.storage().cells)
          .with_names(std::move(agent_names), std::move(task_names));
  for (auto* counts : {&shuffled.capacities, &shuffled.agent_minimums}) reorder(*counts, agents);
  for (auto* counts : {&shuffled.needs, &shuffled.task_minimums, &shuffled.minimums_if_used})
    reorder(*counts, tasks);
  reorder(shuffled.agent_groups, agents);
  reorder(shuffled.task_groups, tasks);
  const std::vector<Index> new_agent = positions_in(agents, table.agents());
  const std::vector<Index> new_task = positions_in(tasks, table.tasks());
  for (Pair& pin : shuffled.pins) pin = {new_agent[pin.agent], new_task[pin.task]};

  Result result = solver(shuffled);
  const auto restore_plan = [&](Plan& plan) {
    for (Pair& pair : plan) pair = {agents[pair.agent], tasks[pair.task]};
    std::ranges::sort(plan);
  };
  restore_plan(result.plan);
  for (RankedPlan& ranked : result.best) restore_plan(ranked.plan);
  reorder(result.agent_prices, new_agent);
  reorder(result.task_prices, new_task);
  return result;
}

}  // namespace allotter::match
