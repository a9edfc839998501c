#include "teams/paper/dsa.hpp"

#include <fmt/format.h>

#include "core/base/text.hpp"
#include "teams/model/evaluate.hpp"

namespace allotter::teams {

Draft draft_by_pools(const Problem& problem, const std::string& method, const Settings& settings, Run& run) {
  if (const auto conflicts = violations_of(problem, problem.pins, false); !conflicts.empty())
    return {{}, "in the pins, " + conflicts.front().message};
  // For "dsa" the pins are left to `match`, since taking them out would make the matching not one to one.
  Problem open = problem;
  if (method == "dsa") open.pins.clear();
  const Model model(open);
  Draft draft{open.pins};
  const auto tasks =
      mapped(indices_below(model.tasks), [&](Index task) { return problem.table.task_name(task); });
  for (const Pool& pool : model.pools) {
    const std::string where = problem.groups.empty() ? "" : fmt::format("in group {}, ", pool.name);
    if (pool.seats() == 0) continue;
    if (pool.agents.size() < pool.seats()) {
      return {{},
              fmt::format("{}the teams have {} to fill, with only {}", where, counted(pool.seats(), "place"),
                          counted(pool.agents.size(), "agent"))};
    }
    auto agents = mapped(pool.agents, [&](Index agent) { return problem.table.agent_name(agent); });
    match::Problem matching{.table = model.table_of(pool).with_names(std::move(agents), tasks),
                            .needs = pool.needs};
    if (method == "dsa") {
      matching.objective = match::Objective::bottleneck;
      for (const auto& [agent, task] : problem.pins) {
        if (problem.groups[agent] == pool.name) matching.pins.push_back({model.place[agent], task});
      }
    }
    Options options = run.inner_options();
    // Once time is up any plan will do, and "dsa" would first have to sort every pair.
    if (run.seconds_left() > 0) options.method = method;
    const match::Result matched = match::solve(matching, options, {}, {.trace = settings.trace});
    if (matched.summary.status == Status::infeasible) return {{}, where + matched.summary.reason};
    for (const auto& [place, task] : matched.plan) draft.plan.push_back({pool.agents[place], task});
    for (match::TraceStep step : matched.trace) {
      if (step.pair.agent != kNone) step.pair.agent = pool.agents[step.pair.agent];
      draft.trace.push_back(step);
    }
  }
  return draft;
}

}  // namespace allotter::teams
