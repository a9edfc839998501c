#include "allotter/match.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <bit>
#include <numeric>
#include <set>

#include "soak/exact_table.hpp"
#include "support/soak.hpp"

namespace allotter::soak::of_match {
namespace {

using match::Objective;
using match::Plan;
using match::Problem;

/// A bit for each pair.
using Pairs = std::uint64_t;

struct Scored {
  /// The worst pair or the sum, whichever is the objective.
  Int128 cost;
  Int128 sum;
  Pairs pairs;
};

/// Every valid plan, from the best.
class AllPlans {
 public:
  AllPlans(const Problem& problem, const ExactTable& drawn, std::optional<Int128> limit)
      : problem_(problem),
        drawn_(drawn),
        limit_(limit),
        agents_(problem.table.agents()),
        tasks_(problem.table.tasks()),
        free_(problem.capacities),
        open_(problem.needs),
        pins_(pairs_of(problem.pins)) {
    free_.resize(agents_, 1);
    open_.resize(tasks_, 1);
    for (Index& capacity : free_) capacity = std::min(capacity, tasks_);
    if (!problem.partial && !limit)
      size_ = std::min(std::reduce(free_.begin(), free_.end()), std::reduce(open_.begin(), open_.end()));
    extend(0, 0, 0, std::nullopt);
    std::ranges::sort(plans, {},
                      [](const Scored& plan) { return std::tuple(plan.cost, plan.sum, plan.pairs); });
  }

  /// Null if the plan is not valid.
  [[nodiscard]] const Scored* find(const Plan& plan) const {
    const auto found = std::ranges::find(plans, pairs_of(plan), &Scored::pairs);
    return found == plans.end() || std::ssize(plan) != size_ ? nullptr : &*found;
  }

  [[nodiscard]] Plan plan_of(const Scored& scored) const {
    Plan plan;
    for (Index k = 0; k < agents_ * tasks_; ++k) {
      if ((scored.pairs >> k & 1) != 0) plan.push_back({k / tasks_, k % tasks_});
    }
    return plan;
  }

  std::vector<Scored> plans;

 private:
  [[nodiscard]] Pairs pairs_of(const Plan& plan) const {
    Pairs pairs = 0;
    for (const auto& [agent, task] : plan) pairs |= Pairs{1} << (agent * tasks_ + task);
    return pairs;
  }

  void extend(Index cell, Pairs pairs, Int128 sum, std::optional<Int128> worst) {
    if (cell == agents_ * tasks_) {
      if (std::popcount(pairs) < size_) return;
      if (std::popcount(pairs) > size_) plans.clear();
      size_ = std::popcount(pairs);
      plans.push_back({problem_.objective == Objective::sum ? sum : worst.value_or(0), sum, pairs});
      return;
    }
    if ((pins_ >> cell & 1) == 0) extend(cell + 1, pairs, sum, worst);
    const Pair pair{cell / tasks_, cell % tasks_};
    const auto cost = drawn_.cost(pair);
    if (!cost || (limit_ && *cost > *limit_) || free_[pair.agent] == 0 || open_[pair.task] == 0) return;
    --free_[pair.agent];
    --open_[pair.task];
    extend(cell + 1, pairs | Pairs{1} << cell, sum + *cost, std::max(worst, cost));
    ++free_[pair.agent];
    ++open_[pair.task];
  }

  const Problem& problem_;
  const ExactTable& drawn_;
  std::optional<Int128> limit_;
  Index agents_;
  Index tasks_;
  std::vector<Index> free_;
  std::vector<Index> open_;
  Pairs pins_;
  int size_ = 0;
};

void judge_ranking(const ExactTable& drawn, const AllPlans& all, const match::Result& result) {
  ASSERT_LE(result.best.size(), all.plans.size());
  std::set<Pairs> seen;
  for (const auto& [objective, plan] : result.best) {
    const Scored* found = all.find(plan);
    ASSERT_NE(found, nullptr);
    ASSERT_TRUE(found->cost == all.plans[seen.size()].cost) << "at rank " << seen.size();
    ASSERT_TRUE(objective == drawn.value_of(found->cost));
    ASSERT_TRUE(seen.insert(found->pairs).second);
  }
}

void judge(const Problem& problem, const ExactTable& drawn, const AllPlans& all, const Options& options,
           const Plan& start, Index best) {
  SCOPED_TRACE(options.method + (options.work_limit ? " under a work limit" : ""));
  const match::Result result = match::solve(problem, options, start, {.best = best});
  const Summary& summary = result.summary;
  expect_no_dropped_bound(summary);
  ASSERT_EQ(summary.status == Status::infeasible, all.plans.empty()) << summary.reason;
  if (all.plans.empty()) return;
  const Scored& optimum = all.plans[0];
  const Scored* found = all.find(result.plan);
  ASSERT_NE(found, nullptr);
  ASSERT_TRUE(summary.objective == drawn.value_of(found->cost));
  ASSERT_TRUE(!summary.bound || drawn.respects(optimum.cost, *summary.bound));
  ASSERT_TRUE(summary.status != Status::optimal || found->cost == optimum.cost);
  if (const Scored* given = all.find(start); given != nullptr && result.best.empty()) {
    ASSERT_TRUE(found == given || std::pair(found->cost, found->sum) < std::pair(given->cost, given->sum));
  }
  judge_ranking(drawn, all, result);
  if (options.work_limit) return;
  ASSERT_TRUE(summary.bound == drawn.value_of(optimum.cost));
  ASSERT_EQ(summary.status == Status::optimal, found->cost == optimum.cost);
  ASSERT_EQ(result.best.size(), best == 1 ? 0 : std::min<std::size_t>(best, all.plans.size()));
  ASSERT_TRUE(options.method != "auto" || (found->cost == optimum.cost && found->sum == optimum.sum));
}

void try_seed(std::uint64_t seed) {
  Random random(seed);
  const bool has_counts = random.chance(0.35);
  const auto side = [&] { return random.chance(0.02) ? 0 : 1 + random.below(has_counts ? 4 : 6); };
  const Index agents = side();
  const Index tasks = side();
  const ExactTable drawn = draw_exact_table(random, agents, tasks);
  Problem problem{drawn.table, drawn.sense, random.chance(0.6) ? Objective::sum : Objective::bottleneck};
  if (has_counts && random.chance(0.7)) problem.capacities.resize(agents);
  if (has_counts && random.chance(0.7)) problem.needs.resize(tasks);
  for (Index& capacity : problem.capacities) capacity = random.pick(std::array{0, 1, 1, 2, 2, 3, 9});
  for (Index& need : problem.needs) need = random.pick(std::array{0, 1, 1, 1, 2, 2, 3});
  problem.partial = random.chance(0.2);
  std::optional<Int128> limit;
  if (agents * tasks > 0 && random.chance(0.2)) limit = random.pick(drawn.costs);
  if (limit) problem.cost_limit = drawn.value_of(*limit);
  while (agents * tasks > 0 && random.chance(0.2)) {
    const Pair pin{random.below(agents), random.below(tasks)};
    if (std::ranges::count(problem.pins, pin) == 0) problem.pins.push_back(pin);
  }
  const AllPlans all(problem, drawn, limit);
  Plan start;
  if (!all.plans.empty() && random.chance(0.4)) start = all.plan_of(random.pick(all.plans));
  if (!start.empty() && random.chance(0.3)) start.pop_back();
  const Index best = random.chance(0.25) ? 2 + random.below(6) : 1;

  judge(problem, drawn, all, {.threads = 1 + random.below(2)}, start, best);
  judge(problem, drawn, all, {.work_limit = random.below(1 << random.below(8)), .threads = 1}, start, best);
  if (has_counts || problem.partial || limit) return;
  Options paper{.method = problem.objective == Objective::sum ? "sda" : "dsa", .threads = 1};
  if (random.chance(0.2)) paper.work_limit = random.below(30);
  judge(problem, drawn, all, paper, start, 1);
}

TEST(SoakMatch, AgreesWithBruteForce) {
  for (const std::uint64_t seed : soak_seeds(400)) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    EXPECT_NO_THROW(try_seed(seed));
    if (HasFailure()) return;
  }
}

}  // namespace
}  // namespace allotter::soak::of_match
