#include "patrol/paper/baselines.hpp"

#include "patrol/model/evaluate.hpp"
#include "patrol/paper/greedy.hpp"

namespace allotter::patrol {

std::optional<Baselines> baselines_of(const Problem& problem, const Options& options) {
  Run run(options, {options.method});
  validate(problem, {});
  const Model model(problem, &run);
  if (model.conflict() || run.should_stop()) return std::nullopt;
  const Chances chances(model, run);
  const auto utility = [&](const Routes& routes) { return utility_of(problem, model.plan_of(routes)); };
  const Baselines baselines{utility(greedy_routes(model, chances, Rule::gain, {}, run)),
                            utility(greedy_routes(model, chances, Rule::gain_rate, {}, run)),
                            utility(plain_round(model, run))};
  return run.should_stop() ? std::nullopt : std::optional(baselines);
}

}  // namespace allotter::patrol
