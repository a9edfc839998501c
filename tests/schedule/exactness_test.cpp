#include <gtest/gtest.h>

#include "schedule/bound/lagrangian.hpp"
#include "schedule/bound/lp_relaxation.hpp"
#include "schedule/cases.hpp"
#include "schedule/model/generate.hpp"
#include "schedule/search.hpp"
#include "support/every_target.hpp"

namespace allotter::schedule::checks {
namespace {

Choice choice_of(const Model& model, const Plan& plan) {
  Choice choice;
  for (const auto& [job, period] : plan) choice.push_back(model.placement_near(job, period));
  return choice;
}

class ScheduleMethod : public ::testing::TestWithParam<const char*> {};

TEST_P(ScheduleMethod, AgreesWithBruteForce) {
  int infeasible = 0;
  for (int seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Problem problem = tiny_problem(random);
    const std::optional<double> best = brute_force(problem);
    const Result result = solve(problem, {.method = GetParam(), .threads = 1 + seed % 2});
    if (!best) {
      ++infeasible;
      ASSERT_EQ(result.summary.status, Status::infeasible);
      EXPECT_FALSE(result.summary.reason.empty());
      continue;
    }
    ASSERT_EQ(result.summary.status, Status::optimal);
    EXPECT_NEAR(result.summary.objective->to_double(), *best, 1e-6 * std::abs(*best) + 1e-18);
    EXPECT_LE(result.summary.bound->to_double(), *best + 1e-9 * std::abs(*best));
    EXPECT_TRUE(evaluate(problem, result.plan).valid());
  }
  EXPECT_GT(infeasible, 10);
  EXPECT_LT(infeasible, 120);
}

TEST_P(ScheduleMethod, ClaimsNothingFalseWhenNumbersAreFarApart) {
  int proved = 0;
  for (int seed = 0; seed < 150; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Problem problem = tiny_problem(random, 6, random.pick(std::vector{1e9, 1e15, 1e22, 1e30, 1e99}));
    const std::optional<double> best = brute_force(problem);
    const Summary summary =
        solve(problem, {.method = GetParam(), .work_limit = 300'000, .threads = 1}).summary;
    if (!best) {
      EXPECT_FALSE(summary.objective);
      continue;
    }
    ASSERT_NE(summary.status, Status::infeasible);
    EXPECT_LE(summary.bound->to_double(), *best + 1e-6 * std::abs(*best));
    proved += static_cast<int>(summary.status == Status::optimal);
  }
  EXPECT_GT(proved, 40);
}

TEST_P(ScheduleMethod, KeepsTheExcessBesideSeveralHugeRisks) {
  Problem problem;
  problem.scenarios = {4, 4};
  problem.quantile = 0.75;
  for (Index index = 0; index < 7; ++index) {
    Job& job = problem.jobs.emplace_back("j" + std::to_string(index), std::vector<Index>{1, 1});
    const double size = index < 3 ? 1e10 : 2;
    job.add_risk(0, 0, std::vector<double>{0, 0, size, size});
    job.add_risk(1, 1, std::vector<double>(4, 10 * size));
  }
  const Summary summary = solve(problem, {.method = GetParam(), .work_limit = 300'000, .threads = 1}).summary;
  EXPECT_LE(summary.bound->to_double(), *brute_force(problem) * (1 + 1e-6));
  EXPECT_NEAR(summary.objective->to_double() / *brute_force(problem), 1, 1e-6);
}

TEST_P(ScheduleMethod, KeepsItsBoundWhereLargeRisksCancel) {
  Problem problem{.scenarios = {2}, .jobs = {}, .alpha = 1};
  // Each job's mean is rounded at the size of its own risks, and the score at the size of their totals.
  for (const auto& risks : {std::vector{1e6 + 1e-4, -1e6}, std::vector{4e6, -4e6}})
    problem.jobs.emplace_back(std::to_string(risks[0]), std::vector<Index>{1}).add_risk(0, 0, risks);
  const Summary summary = solve(problem, {.method = GetParam(), .work_limit = 300'000, .threads = 1}).summary;
  EXPECT_EQ(summary.status, Status::optimal);
  EXPECT_EQ(summary.reason, "");
}

INSTANTIATE_TEST_SUITE_P(Exact, ScheduleMethod, ::testing::Values("auto", "mip"));

TEST(ScheduleBound, HoldsForEveryPlacementOfEveryPlan) {
  int raised = 0;
  for (int seed = 0; seed < 300; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Problem problem = tiny_problem(random, 20);
    std::vector<std::pair<Plan, double>> plans;
    for_each_valid_plan(problem,
                        [&](const Plan& plan, double objective) { plans.emplace_back(plan, objective); });
    if (plans.empty()) continue;
    const Options options{.work_limit = 30'000};
    allotter::Run run(options, {"auto"});
    Pace pace(run);
    const Model model(problem);
    const auto& [guide, value] = random.pick(plans);
    Bound bound = lagrangian_bound(model, choice_of(model, guide), value, pace.after_share(0.1), pace);
    if (seed % 2 == 1)
      LpRelaxation(model, choice_of(model, guide), value, bound).tighten(bound, value, pace.end(), pace);
    raised += static_cast<int>(bound.value > simple_bound(model));
    for (const auto& [plan, objective] : plans) {
      const double rounding = 1e-10 * (std::abs(objective) + std::abs(bound.value)) + 1e-20;
      ASSERT_LE(simple_bound(model), objective + rounding);
      for (const Index placement : choice_of(model, plan))
        ASSERT_LE(bound.value + bound.reduced_cost[placement], objective + rounding);
    }
  }
  EXPECT_GT(raised, 40);
}

class ScheduleKernels : public EveryTarget {};

TEST_P(ScheduleKernels, RunningStateMatchesScoringFromScratch) {
  for (int seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    Problem problem =
        seed % 3 == 0 ? generate({12, 20, 1 + random.below(200), 2, 4}, random) : tiny_problem(random, 40);
    problem.pins.clear();
    const Options options;
    allotter::Run run(options, {"auto"});
    const Model model(problem);
    const auto cannot_start = [&](Index job) { return model.placements_of(job).empty(); };
    if (std::ranges::any_of(std::views::iota(0, model.jobs()), cannot_start)) continue;
    const Tables tables(model, run);
    MoveSampler sampler(model);
    if (sampler.movable_jobs() == 0) continue;
    Choice choice;
    for (Index job = 0; job < model.jobs(); ++job) choice.push_back(model.placements_of(job).front());
    Quantiles quantiles(model, tables.risks, choice);
    ResourcePenalty loads(tables.loads, choice);
    ExclusionPenalty exclusions(model, choice);
    double resolution = 1e-20;
    for (const auto& period : tables.risks.periods) resolution += 20 * period.step;
    for (int step = 0; step < 60; ++step) {
      Move move;
      sampler.draw(exclusions.positions(), random, {&move, 1});
      const double before = quantiles.cost();
      const auto penalty_from_scratch = [&] {
        choice = schedule::choice_of(exclusions.positions());
        return ResourcePenalty(tables.loads, choice).reweight({1, 1, 1}) +
               ExclusionPenalty(model, choice).reweight({1, 1, 1});
      };
      const double old_penalty = penalty_from_scratch();
      const double penalty_change = loads.apply(move) + exclusions.apply(move);
      ASSERT_NEAR(penalty_change, penalty_from_scratch() - old_penalty, 1e-4 * (1 + old_penalty));
      const Score scored = score(problem, model.plan_of(choice));
      const double change = (1 - problem.alpha) * scored.risks->excess - before;
      ASSERT_FALSE(quantiles.try_move(move, change - resolution));
      ASSERT_TRUE(quantiles.try_move(move, change + resolution));
      if (random.chance(0.3)) {
        loads.undo(move);
        exclusions.undo(move);
        continue;
      }
      quantiles.commit();
      loads.commit(move);
      exclusions.commit(move);
      ASSERT_EQ(loads.holds() && exclusions.holds(), scored.violations.empty());
    }
  }
}

ON_EVERY_TARGET(ScheduleKernels);

}  // namespace
}  // namespace allotter::schedule::checks
