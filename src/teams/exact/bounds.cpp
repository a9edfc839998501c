#include "teams/exact/exact.hpp"

#include <cmath>

namespace allotter::teams {

void bottleneck_bound(const Model& model, Incumbent& incumbent, Run& run) {
  incumbent.raise_bound(model.tasks == 0 ? 0 : std::ranges::max(model.least));
  for (const Pool& pool : model.pools) {
    if (run.should_stop() || std::ranges::count(pool.needs, 0) == model.tasks) continue;
    auto bottleneck = model.matching(
        pool, kInfinity, [&](Index task, double cost) { return model.least_with(pool, task, cost); }, run);
    if (!bottleneck) return;
    bottleneck->objective = match::Objective::bottleneck;
    if (const auto bound = match::solve(*bottleneck, run.inner_options()).summary.bound)
      incumbent.raise_bound(bound->to_double());
  }
}

void lagrangian_bound(const Model& model, Incumbent& incumbent, Pace& pace, double until) {
  std::vector<double> weights(model.tasks, 1.0 / model.tasks);
  double best = -kInfinity;
  // Polyak's step is scaled by a stride, which halves after a few rounds with no gain. Halving sooner ends
  // sooner, at a weaker bound.
  constexpr double kLeastStride = 1e-3;
  constexpr int kIdleRounds = 6;
  double stride = 1;
  for (int idle = 0; stride > kLeastStride && !incumbent.is_solved() && !pace.over(until);) {
    const double known = incumbent.cost();
    const double limit = model.cutoff(known);
    std::vector<double> totals = model.pinned;
    Plan plan = model.problem.pins;
    for (const Pool& pool : model.pools) {
      if (pace.run().should_stop()) return;
      const auto weighted = model.matching(
          pool, limit,
          [&](Index task, double cost) {
            // Rounded down, since the best plan may have far larger terms than the one that is matched.
            const double product = weights[task] * cost;
            return product - 0x1p-51 * std::abs(product);
          },
          pace.run());
      if (!weighted) return;
      pace.charge(20 + 0.2 * static_cast<double>(model.viable_pairs(pool, limit)));
      const match::Result matched = match::solve(*weighted, pace.run().inner_options());
      if (matched.summary.status == Status::infeasible) incumbent.raise_bound(model.without_better(known));
      if (matched.summary.status != Status::optimal) return;
      for (const auto& [place, task] : matched.plan) {
        plan.push_back({pool.agents[place], task});
        totals[task] += model.cost_of(plan.back());
      }
    }
    if (std::ranges::max(totals) < known) consider(incumbent, model.problem, plan);

    double mean = 0;
    double magnitude = 0;
    for (const Pair& pair : plan) magnitude += weights[pair.task] * std::abs(model.cost_of(pair));
    for (Index task = 0; task < model.tasks; ++task) mean += weights[task] * totals[task];
    // The mean bounds only the plans within the limit, since the pairs of dearer plans were left out.
    incumbent.raise_bound(
        std::min(model.rounded_bound(mean, magnitude * (1 + static_cast<double>(plan.size()) / 1e3)),
                 model.without_better(known)));
    idle = mean > best ? 0 : idle + 1;
    if (idle % kIdleRounds == kIdleRounds - 1) stride /= 2;
    best = std::max(best, mean);

    double variance = 0;
    for (Index task = 0; task < model.tasks; ++task)
      variance += weights[task] * std::pow(totals[task] - mean, 2);
    if (!(variance > 0 && known > mean)) return;
    const double step = stride * (known - mean) / variance;
    for (Index task = 0; task < model.tasks; ++task)
      weights[task] =
          std::max(weights[task] * std::exp(std::clamp(step * (totals[task] - mean), -1.0, 1.0)), 1e-12);
    weights = normalised(weights);
  }
}

}  // namespace allotter::teams
