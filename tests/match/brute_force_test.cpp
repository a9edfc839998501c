#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/numbers/exact_sum.hpp"
#include "core/numbers/random.hpp"
#include "match/cases.hpp"
#include "support/every_target.hpp"

namespace allotter::match {
namespace {

/// A plan's worst cost and exact total cost, for minimising.
struct Rank {
  Number worst;
  ExactSum sum;
};

std::optional<Rank> rank_of(const Problem& problem, const Plan& plan) {
  for (const Pair& pin : problem.pins) {
    if (std::ranges::find(plan, pin) == plan.end()) return std::nullopt;
  }
  Rank rank{problem.objective == Objective::sum ? 0.0 : -kInfinity, {}};
  for (const auto& [agent, task] : plan) {
    const auto value = problem.table.value(agent, task);
    if (!value) return std::nullopt;
    const Number cost = problem.sense == Sense::minimize ? *value : -*value;
    rank.sum.add(cost);
    if (problem.objective == Objective::bottleneck) rank.worst = std::max(rank.worst, cost);
  }
  return rank;
}

bool operator<(const Rank& a, const Rank& b) {
  return a.worst == b.worst ? a.sum < b.sum : a.worst < b.worst;
}

std::optional<Rank> best_by_enumeration(const Problem& problem) {
  const Index agents = problem.table.agents();
  const Index tasks = problem.table.tasks();
  std::vector<Index> order(std::max(agents, tasks));
  std::iota(order.begin(), order.end(), 0);
  std::optional<Rank> best;
  do {
    Plan plan;
    for (Index agent = 0; agent < agents; ++agent) {
      if (order[agent] < tasks) plan.push_back({agent, order[agent]});
    }
    if (std::ssize(plan) != std::min(agents, tasks)) continue;
    if (const auto rank = rank_of(problem, plan); rank && (!best || *rank < *best)) best = rank;
  } while (std::ranges::next_permutation(order).found);
  return best;
}

template <class T>
T draw_cell(Random& random, int kind) {
  if constexpr (std::is_integral_v<T>) {
    using Limits = std::numeric_limits<T>;
    if (kind == 0) return random.below(4);
    if (kind == 1) return (T{1} << 60) + random.below(9);
    if (kind == 2)
      return random.chance(0.5) ? Limits::max() - random.below(3) : Limits::min() + random.below(3);
    return kind == 3 ? static_cast<T>(random.bits()) : random.below(2000) - 1000;
  } else {
    const double huge = std::is_same_v<T, float> ? 1e37 : 1e307;
    if (kind == 0) return static_cast<T>(0.1 * random.below(6));
    if (kind == 1) return static_cast<T>(random.chance(0.5) ? 1e18 : random.uniform());
    if (kind == 2) return static_cast<T>(random.chance(0.4) ? huge * (random.below(3) - 1) : random.normal());
    return static_cast<T>(kind == 3 ? std::ldexp(random.normal(), random.below(240) - 140)
                                    : random.uniform());
  }
}

template <class T>
PairTable draw_table(Random& random) {
  const Index agents = 1 + random.below(5);
  const Index tasks = 1 + random.below(5);
  const int kind = random.below(5);
  const bool as_list = random.chance(0.4);
  const double forbidden = (as_list || !std::is_integral_v<T>) && random.chance(0.6) ? 0.35 : 0;
  const bool by_task = random.chance(0.3);
  const auto cells = std::make_shared<std::vector<T>>(agents * tasks, std::numeric_limits<T>::infinity());
  std::vector<PairEntry<T>> entries;
  for (Index k = 0; k < agents * tasks; ++k) {
    if (random.chance(forbidden)) continue;
    (*cells)[k] = draw_cell<T>(random, kind);
    entries.push_back({k / tasks, k % tasks, (*cells)[k]});
  }
  random.shuffle(entries);
  if (as_list) return PairTable::list(agents, tasks, entries);
  return PairTable::view(cells->data(), agents, tasks, by_task ? 1 : tasks, by_task ? agents : 1, cells);
}

template <class T>
void compare_with_enumeration(std::uint64_t seed) {
  SCOPED_TRACE(seed);
  Random random(seed);
  Problem problem{draw_table<T>(random), random.chance(0.5) ? Sense::minimize : Sense::maximize,
                  random.chance(0.6) ? Objective::sum : Objective::bottleneck};
  while (random.chance(0.2)) {
    const Pair pin{random.below(problem.table.agents()), random.below(problem.table.tasks())};
    if (std::ranges::find(problem.pins, pin) == problem.pins.end()) problem.pins.push_back(pin);
  }
  const auto best = best_by_enumeration(problem);
  const Result result = solve(problem);
  ASSERT_EQ(result.summary.status, best ? Status::optimal : Status::infeasible);
  if (!best) return;
  const auto found = rank_of(problem, result.plan);
  ASSERT_TRUE(found && !(*best < *found));
  if (problem.objective == Objective::sum && problem.pins.empty()) expect_prices_prove(problem, result);

  Options cut_short;
  cut_short.work_limit = random.below(3);
  const Summary early = solve(problem, cut_short).summary;
  ASSERT_TRUE(early.objective);
  if (early.bound) {
    EXPECT_FALSE(problem.sense == Sense::minimize ? result.summary.objective < early.bound
                                                  : early.bound < result.summary.objective);
  }
}

using MatchAgainstBruteForce = EveryTarget;

TEST_P(MatchAgainstBruteForce, Doubles) {
  for (int seed = 0; seed < 1200; ++seed) compare_with_enumeration<double>(seed);
}

TEST_P(MatchAgainstBruteForce, Floats) {
  for (int seed = 0; seed < 400; ++seed) compare_with_enumeration<float>(seed);
}

TEST_P(MatchAgainstBruteForce, Integers) {
  for (int seed = 0; seed < 800; ++seed) compare_with_enumeration<std::int64_t>(seed);
}

ON_EVERY_TARGET(MatchAgainstBruteForce);

}  // namespace
}  // namespace allotter::match
