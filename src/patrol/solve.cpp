#include "core/run/cooperation.hpp"
#include "patrol/exact/bound.hpp"
#include "patrol/model/evaluate.hpp"
#include "patrol/paper/flow_model.hpp"
#include "patrol/paper/greedy.hpp"
#include "patrol/search.hpp"

namespace allotter::patrol {

Result solve(const Problem& problem, const Options& options, const Plan& start, const Listener& listener) {
  Run run(options, {"auto", "greedy", "greedy-rate", "mip"});
  validate(problem, start);
  const Model model(problem, &run);
  if (model.conflict()) return {infeasible_summary(Sense::maximize, run.seconds(), *model.conflict()), {}};

  Pace pace(run);
  const bool is_greedy = options.method.starts_with("greedy");
  // A greedy rule's routes are shown as the rule makes them.
  const auto plan_of = [&](const Routes& routes) {
    return is_greedy ? model.plan_of(routes) : model.tidy_plan_of(routes);
  };
  const auto tell = [&](const Routes& routes, const Summary& summary) {
    listener({summary, plan_of(routes)});
  };
  Record record(model, run, listener ? tell : Record::Listener());
  const Chances chances(model, run);
  const Rule rule = options.method == "greedy" ? Rule::gain : Rule::gain_rate;
  if (!start.empty()) record.consider(greedy_routes(model, chances, rule, start, run));
  record.consider(greedy_routes(model, chances, rule, {}, run));
  record.lower_ceiling(simple_ceiling(model));
  if (options.time_limit && !pace.repeats()) {
    const Routes routes = *record.plan();
    for (const auto& route : routes)
      pace = pace.until(pace.end() - kSecondsToScoreVisit * static_cast<double>(route.size()));
  }
  cooperate(run, record, [&] {
    if (is_greedy || record.is_solved()) return;
    const Network network(model, run);
    if (options.method == "mip" && !pace.over()) solve_flow_model(model, network, record, pace);
    if (options.method == "auto" && !pace.over()) search(model, chances, network, record, pace);
  });
  Result result{record.summary(), plan_of(*record.plan())};
  if (!record.is_solved())
    result.summary.stopped_by =
        pace.why_over(options.method == "auto" ? StopReason::stall : StopReason::finished);
  return result;
}

}  // namespace allotter::patrol
