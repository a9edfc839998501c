#include <fmt/format.h>

#include <numeric>

#include "allotter/teams.hpp"
#include "core/base/text.hpp"
#include "teams/exact/bound.hpp"
#include "teams/exact/exact.hpp"
#include "teams/heuristics/local_search.hpp"
#include "teams/heuristics/ratings.hpp"
#include "teams/model/evaluate.hpp"

namespace allotter::teams {
namespace {

/// A plan made pool by pool, or the reason why there is none.
struct Draft {
  Plan plan;
  std::string reason = {};
  std::vector<match::TraceStep> trace = {};
};

match::Problem named_matching(const Model& model, const Pool& pool) {
  std::vector<std::string> agents;
  std::vector<std::string> tasks;
  agents.reserve(pool.agents.size());
  tasks.reserve(model.tasks);
  for (const Index agent : pool.agents) agents.push_back(model.problem.table.agent_name(agent));
  for (Index task = 0; task < model.tasks; ++task) tasks.push_back(model.problem.table.task_name(task));
  return {.table = model.table_of(pool).with_names(std::move(agents), std::move(tasks)), .needs = pool.needs};
}

/// Shares out each pool on its own: at the least sum or, for "dsa", by the paper's bottleneck method.
Draft draft_by_pools(const Problem& problem, const std::string& method, const Settings& settings, Run& run) {
  if (const auto conflicts = violations_of(problem, problem.pins, false); !conflicts.empty())
    return {{}, "in the pins, " + conflicts.front().message};
  // For "dsa" the pins are passed on as they are, since its matchings must be one to one.
  Problem open = problem;
  if (method == "dsa") open.pins.clear();
  const Model model(open);
  Draft draft{open.pins};
  for (const Pool& pool : model.pools) {
    const std::string where = problem.groups.empty() ? "" : fmt::format("in group {}, ", pool.name);
    const auto places = std::accumulate(pool.needs.begin(), pool.needs.end(), std::size_t{0});
    if (pool.agents.size() < places) {
      return {{},
              fmt::format("{}the teams have {} to fill, with only {}", where, counted(places, "place"),
                          counted(pool.agents.size(), "agent"))};
    }
    match::Problem matching = named_matching(model, pool);
    if (method == "dsa") {
      matching.objective = match::Objective::bottleneck;
      for (const auto& [agent, task] : problem.pins) {
        if (problem.groups[agent] == pool.name) matching.pins.push_back({model.place[agent], task});
      }
    }
    Options options = run.inner_options();
    // Once time is up, any plan will do, and select-delete must first sort every pair.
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

/// A pin that is given twice counts once.
Problem with_pins(Problem problem, const Plan& more) {
  problem.pins.insert(problem.pins.end(), more.begin(), more.end());
  std::ranges::sort(problem.pins);
  problem.pins.erase(std::ranges::unique(problem.pins).begin(), problem.pins.end());
  return problem;
}

/// The start, completed if it is partial. One that cannot be is passed over.
void begin_from(const Problem& problem, const Plan& start, Record& record, Run& run) {
  const Problem fixed = with_pins(problem, start);
  if (const Draft draft = draft_by_pools(fixed, "auto", {}, run); draft.reason.empty())
    consider(record, problem, draft.plan);
}

void search(const Model& model, Record& record, Pace& pace) {
  const int threads = pace.run().threads();
  const Random random(pace.run().options().seed);
  std::vector<LocalSearch> searches;
  searches.reserve(threads);
  for (int index = 0; index < threads; ++index) searches.emplace_back(model, record, random.split(index));
  const double patience =
      100.0 * static_cast<double>(model.pools.size()) * std::ranges::max(model.pools[0].needs) + 200;

  record.enter("searching");
  split_ratings(model, record, pace, pace.after_share(0.3));
  if (record.is_solved()) return;
  // The first search and the bound are kept short, to leave most of the time for the proof.
  const double first_end = pace.after_share(0.2);
  pace.in_parallel(threads, [&](int index, Pace& own) { searches[index].improve(own, first_end, patience); });
  record.enter("bounding");
  bound_by_weights(model, record, pace, pace.after_share(0.15));
  if (record.is_solved()) return;

  record.enter("proving");
  const double known = record.cost();
  const double proof_end = pace.after_share(threads > 1 ? 1 : 0.6);
  pace.in_parallel(threads, [&](int index, Pace& own) {
    if (index == 0) prove(model, known, record, own, proof_end);
    // Under a work limit no thread may look at the record, so each ends on its own patience.
    if (index == 0 && own.repeats() && threads > 1) return;
    searches[index].improve(own, own.end(), own.open_ended() || own.repeats() ? 20 * patience : kInfinity);
  });
}

Result result_of(const Problem& problem, const Plan& plan, const Summary& summary) {
  Result result{summary, plan, totals_of(problem, plan), {}};
  result.summary.objective = evaluate(problem, plan).objective;
  // Past 2^53, an integer objective can be worse than the bound that it rounds to.
  if (summary.gap == 0 && std::abs(summary.objective->to_double()) < 0x1p53)
    result.summary.bound = result.summary.objective;
  return result;
}

}  // namespace

Result solve(const Problem& given, const Options& options, const Plan& start, const Settings& settings,
             const Listener& listener) {
  Run run(options, {"auto", "dsa"});
  const Problem problem = with_pins(given, {});
  grouping_of(problem);
  require_valid_values(problem);
  const bool by_paper = options.method == "dsa";
  if (by_paper && problem.groups.empty())
    throw InputError("the method dsa works within each group, so it cannot be used with `size`");
  if (settings.trace && !by_paper)
    throw InputError("`trace` shows the steps of `method=dsa`, and auto has none");

  Draft draft = draft_by_pools(problem, options.method, settings, run);
  if (!draft.reason.empty()) {
    Result none;
    none.summary = infeasible_summary(problem.sense, run.seconds(), draft.reason);
    return none;
  }
  Record record(run, {problem.sense}, [&](const Plan& plan, const Summary& summary) {
    if (listener) listener(result_of(problem, plan, summary));
  });
  if (!start.empty()) begin_from(problem, start, record, run);
  consider(record, problem, draft.plan);
  Model model(problem);
  Pace pace(run);
  if (model.rank_candidates(run)) bound_by_pools(model, record, run);
  if (!by_paper && !record.is_solved() && !pace.over()) search(model, record, pace);

  Result result = result_of(problem, *record.plan(), record.summary());
  if (!record.is_solved())
    result.summary.stopped_by = pace.why_over(by_paper ? StopReason::finished : StopReason::stall);
  result.trace = std::move(draft.trace);
  return result;
}

}  // namespace allotter::teams
