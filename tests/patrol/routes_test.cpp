#include <gtest/gtest.h>

#include "core/numbers/statistics.hpp"
#include "patrol/cases.hpp"
#include "patrol/exact/dynamic_program.hpp"
#include "patrol/model/evaluate.hpp"
#include "patrol/paper/greedy.hpp"
#include "support/every_target.hpp"

namespace allotter::patrol::checks {
namespace {

Problem tiny_problem(Random& random) {
  const Index agents = 1 + random.below(3);
  return random_problem(random, 2 + random.below(agents == 3 ? 2 : 3), agents,
                        1 + random.below(agents == 1 ? 6 : 6 - agents));
}

/// Tries every site, or none, for each agent at each time. Minus infinity if no plan is valid.
double brute_force(const Problem& problem, Plan& plan, Index agent = 0, Index time = 1) {
  if (agent == std::ssize(problem.agents))
    return violations_of(problem, plan).empty() ? utility_of(problem, plan) : -kInfinity;
  if (time > problem.horizon) return brute_force(problem, plan, agent + 1, 1);
  double best = brute_force(problem, plan, agent, time + 1);
  const Agent& given = problem.agents[agent];
  const Visit last =
      !plan.empty() && plan.back().agent == agent ? plan.back() : Visit{agent, given.free_at, given.start};
  for (Index site = 0; site < std::ssize(problem.sites); ++site) {
    if (time <= last.time ||
        (site != last.site && problem.travel[last.site * problem.sites.size() + site] > time - last.time))
      continue;
    plan.push_back({agent, time, site});
    best = std::max(best, brute_force(problem, plan, agent, time + 1));
    plan.pop_back();
  }
  return best;
}

double best_utility(const Problem& problem) {
  Plan plan;
  return brute_force(problem, plan);
}

TEST(PatrolMethods, AgreeWithBruteForce) {
  int infeasible = 0;
  for (int seed = 0; seed < 250; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Problem problem = tiny_problem(random);
    const double best = best_utility(problem);
    infeasible += static_cast<int>(best < 0);
    for (const std::string method : {"auto", "mip", "greedy", "greedy-rate"}) {
      const Result result = solve(problem, {.method = method, .threads = 1 + seed % 2});
      ASSERT_EQ(result.summary.status == Status::infeasible, best < 0);
      if (best < 0) continue;
      const Evaluation scored = evaluate(problem, result.plan);
      EXPECT_TRUE(scored.valid());
      EXPECT_EQ(scored.objective, result.summary.objective);
      EXPECT_GE(result.summary.bound->to_double(), best * (1 - 1e-9));
      if (method.starts_with("greedy")) continue;
      EXPECT_EQ(result.summary.status, Status::optimal);
      EXPECT_NEAR(scored.objective->to_double(), best, 1e-6 * best);
    }
  }
  EXPECT_GT(infeasible, 10);
  EXPECT_LT(infeasible, 125);
}

TEST(PatrolMethods, TakeEveryEmptySide) {
  for (const Problem& problem :
       {Problem{{}, {}, {}, 0}, Problem{{}, {}, {}, 5}, Problem{{{"quay", 1}}, {}, {0}, 5},
        Problem{{{"quay", 1}}, {{"a"}}, {0}, 0}}) {
    for (const char* method : {"auto", "mip", "greedy", "greedy-rate"}) {
      const Result result = solve(problem, {method});
      EXPECT_EQ(result.summary.status, Status::optimal) << method;
      EXPECT_EQ(result.summary.objective->to_double(), 0);
      EXPECT_TRUE(result.plan.empty());
    }
    EXPECT_EQ(baselines_of(problem, {})->round, 0);
  }
}

class PatrolExactSearch : public EveryTarget {};

TEST_P(PatrolExactSearch, FindsTheOptimumFromAPoorPlanAndBoundsItAtAnyWidth) {
  for (int seed = 0; seed < 24; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Problem problem = random_problem(random, 4, 2 + seed % 2, 6 - seed % 2);
    const Model model(problem);
    if (model.conflict()) continue;
    const double best = solve(problem, {.method = "mip"}).summary.objective->to_double();
    const Options options{.work_limit = 1'000'000'000, .threads = 1};
    allotter::Run run(options, {"auto"});
    Pace pace(run);
    const Network network(model, run);
    Incumbent incumbent(model, run, {});
    incumbent.consider(greedy_routes(model, Chances(model, run), Rule::gain, {}, run));
    const Grid multipliers = lagrangian_bound(model, network, incumbent, incumbent.utility(), 0.002, pace);
    for (const std::size_t width : {0, 3, 1'000'000}) {
      if (width > 0) solve_by_dp(model, network, multipliers, width, incumbent, pace);
      EXPECT_GE(incumbent.summary().bound->to_double(), best * (1 - 1e-9));
    }
    EXPECT_TRUE(incumbent.is_solved());
    EXPECT_NEAR(incumbent.utility(), best, 2e-6 * best);
  }
}

ON_EVERY_TARGET(PatrolExactSearch);

TEST(PatrolBound, KeepsSmallFeesBesideAHugeOneAtTheStart) {
  const Problem problem{{{"depot"}, {"quay", 1, 1e-9}}, {{"a"}}, {0, 1, 1, 0}, 1};
  const Model model(problem);
  const Options options{.threads = 1};
  allotter::Run run(options, {"auto"});
  Pace pace(run);
  Incumbent incumbent(model, run, {});
  incumbent.consider(Routes(1));
  Grid multipliers(model);
  multipliers[{0, 0}] = 1e9;
  multipliers[{1, 1}] = 1e-9;
  solve_by_dp(model, Network(model, run), multipliers, 100, incumbent, pace);
  EXPECT_DOUBLE_EQ(incumbent.utility(), -1e-9 * std::expm1(-1));
}

TEST(PatrolSearch, LongRoutesKeepTheirAnchorsRepeatAndBeatGreedy) {
  int solved = 0;
  for (int seed = 0; seed < 4; ++seed) {
    Random random(seed);
    const Problem problem = random_problem(random, 40, 3, 250);
    const Options options{.work_limit = 100'000, .threads = 2};
    const Result result = solve(problem, options);
    if (result.summary.status == Status::infeasible) continue;
    ++solved;
    EXPECT_TRUE(evaluate(problem, result.plan).valid());
    EXPECT_EQ(solve(problem, options).plan, result.plan);
    EXPECT_LT(*solve(problem, {.method = "greedy-rate"}).summary.objective, *result.summary.objective);
    EXPECT_EQ(solve(problem, {.time_limit = 0}, result.plan).plan, result.plan);
    EXPECT_GE(solve(problem, {.work_limit = 0}, result.plan).summary.objective->to_double(),
              result.summary.objective->to_double());
  }
  EXPECT_GE(solved, 2);
}

TEST(PatrolSearch, AStoppedRunTakesTheQuickestWayToEachAnchor) {
  // The only way home leads through the middle site.
  const Problem problem{
      {{"a", 1}, {"b", 1}, {"c", 1}}, {{"guard", 0, 0, 2}}, {0, 2, kNoWay, 1, 0, 1, 1, 1, 0}, 1000};
  EXPECT_EQ(solve(problem, {.time_limit = 0}).plan, (Plan{{0, 2, 1}, {0, 1000, 2}}));
}

TEST(PatrolModel, SeeksNoWaysOnceTheRunStops) {
  const Problem problem{{{"a"}, {"b"}}, {}, {0, 1, 1, 0}, 4};
  const Model model(problem);
  const Options options{.time_limit = 0};
  allotter::Run run(options, {"auto"});
  EXPECT_TRUE(model.steps_to_anchor(0, &run).empty());
  EXPECT_EQ(model.steps_to_anchor(0), (std::vector<Index>{0, 1}));
}

TEST(PatrolUtility, IsTheMeanNumberOfVisitsThatFindAnEvent) {
  Random random(3);
  Problem problem = random_problem(random, 6, 2, 20);
  problem.pins.clear();
  Plan plan = solve(problem, {.method = "greedy-rate"}).plan;
  ASSERT_GT(plan.size(), 10);
  std::ranges::sort(plan, {}, &Visit::time);
  std::vector<double> caught(20'000);
  for (double& total : caught) {
    std::vector<double> next_event;
    next_event.reserve(problem.sites.size());
    for (const Site& site : problem.sites)
      next_event.push_back(site.rate > 0 ? random.exponential() / site.rate - site.unwatched : kInfinity);
    for (const auto& [agent, time, site] : plan) {
      total += next_event[site] <= time ? problem.sites[site].weight : 0;
      while (next_event[site] <= time) next_event[site] += random.exponential() / problem.sites[site].rate;
    }
  }
  const SampleMean simulated = mean_of(caught);
  EXPECT_NEAR(utility_of(problem, plan), simulated.mean, 4 * std::sqrt(simulated.variance));
}

}  // namespace
}  // namespace allotter::patrol::checks
