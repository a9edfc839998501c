#include "cover/model/evaluate.hpp"

#include <fmt/format.h>

#include <tuple>

#include "core/base/text.hpp"
#include "cover/model/outcomes.hpp"
#include "cover/model/problem.hpp"

namespace allotter::cover {
namespace {

/// A CVaR over ranges is scored on about kScoringDraws in all, which keeps a long plan's score quick. The
/// least sample keeps it meaningful, and the greatest keeps a short plan's score quick too.
constexpr std::size_t kScoringDraws = 500'000, kLeastSample = 500, kGreatestSample = 50'000;

}  // namespace

Score score(const Problem& problem, Plan plan) {
  const PairTable& table = first_table(problem);
  std::erase_if(plan, [&](Pair pair) { return !table.value(pair.agent, pair.task); });
  if (!std::ranges::is_sorted(plan)) std::ranges::sort(plan);
  const auto* ranges = std::get_if<Ranges>(&problem.chances);
  const auto* scenarios = std::get_if<Scenarios>(&problem.chances);
  const Quadrature quadrature(ranges != nullptr ? ranges->correlation : 0);
  const std::vector<double> weights = scenarios != nullptr ? likelihoods(*scenarios) : quadrature.weights;

  Score result{0, std::vector<double>(table.tasks(), 0)};
  std::vector<double> shortfalls;
  std::vector<double> failure;
  // Each distinct pair, with its copies, and the low end and width of its range.
  std::vector<std::tuple<Pair, Index, double, double>> pairs;
  for (auto first = plan.begin(), end = first; first != plan.end(); first = end) {
    end = std::find_if(first, plan.end(), [&](Pair pair) { return pair != *first; });
    const double low = chance_of(table, *first);
    pairs.emplace_back(*first, end - first, low,
                       ranges != nullptr ? chance_of(ranges->high, *first) - low : 0);
  }
  for (std::size_t at = 0; at < weights.size(); ++at) {
    failure.assign(table.tasks(), 1);
    for (const auto& [pair, copies, low, width] : pairs) {
      const double chance = scenarios != nullptr ? chance_of(scenarios->tables[at], pair)
                                                 : low + width * quadrature.positions[at];
      double& fails = failure[pair.task];
      for (Index copy = 0; copy < copies && fails > 0; ++copy)
        fails = flushed(fails * std::max(1 - chance, 0.0));
    }
    double& shortfall = shortfalls.emplace_back();
    for (Index task = 0; task < table.tasks(); ++task) {
      shortfall += value_of(problem, task) * failure[task];
      result.completion[task] += weights[at] * (1 - failure[task]);
    }
  }
  const auto sample = static_cast<Index>(
      std::clamp(kScoringDraws / (plan.size() + table.tasks() + 1), kLeastSample, kGreatestSample));
  result.shortfall =
      needs_sampling(problem)
          ? tail_mean(Sampler(problem, sample, Random(0x5c04e), true).shortfalls(plan), problem.cvar)
          : tail_mean(shortfalls, weights, problem.cvar);
  return result;
}

std::vector<Violation> violations_of(const Problem& problem, Plan plan) {
  const PairTable& table = first_table(problem);
  const auto agent_name = [&](Index agent) { return quote(table.agent_name(agent)); };
  std::vector<Violation> violations;
  std::vector<std::size_t> uses(table.agents());
  for (const auto& [agent, task] : plan) {
    ++uses[agent];
    if (table.value(agent, task)) continue;
    violations.push_back({"forbidden_pair", fmt::format("agent {} may not take task {}", agent_name(agent),
                                                        quote(table.task_name(task)))});
  }
  for (Index agent = 0; agent < table.agents(); ++agent) {
    if (uses[agent] <= static_cast<std::size_t>(count_of(problem, agent))) continue;
    violations.push_back(
        {"repeated_agent", fmt::format("agent {} is sent {}, but its count is {}", agent_name(agent),
                                       counted(uses[agent], "time"), count_of(problem, agent))});
  }
  Plan pins = problem.pins;
  std::ranges::sort(pins);
  if (!std::ranges::is_sorted(plan)) std::ranges::sort(plan);
  Plan missing;
  std::ranges::set_difference(pins, plan, std::back_inserter(missing));
  for (const auto& [agent, task] : missing) {
    violations.push_back({"pin", fmt::format("agent {} is pinned to task {}", agent_name(agent),
                                             quote(table.task_name(task)))});
  }
  return violations;
}

Evaluation evaluate(const Problem& problem, const Plan& plan) {
  validate(problem, plan);
  return {total_value(problem) - score(problem, plan).shortfall, violations_of(problem, plan)};
}

}  // namespace allotter::cover
