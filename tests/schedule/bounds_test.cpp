#include <gtest/gtest.h>

#include "schedule/bound/lp_relaxation.hpp"
#include "schedule/bound/running_sets.hpp"
#include "schedule/cases.hpp"
#include "schedule/model/generate.hpp"

namespace allotter::schedule::checks {
namespace {

double quantile_of(std::vector<double> totals, Index rank) {
  std::ranges::sort(totals, std::greater());
  return totals[rank - 1];
}

TEST(ScheduleCuts, AreUnderTheQuantileOfAnyJobsAndExactForOne) {
  const Options options;
  allotter::Run run(options, {"auto"});
  Pace pace(run, 1e9);
  for (int seed = 0; seed < 100; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Problem problem =
        generate({6, 1, 1 + random.below(60), 0, 0, random.uniform(0.3, 1), 1, random.uniform()}, random);
    const Model model(problem);
    std::vector<Share> shares;
    for (const Profile& profile : model.profiles()) shares.push_back({&profile, random.uniform()});
    const QuantileCut alone = separate(model, 0, std::vector{Share{shares[0].profile, 1}}, pace);
    EXPECT_NEAR(alone.value, quantile_of(model.deviations({0})[0], model.rank(0)), 1e-9);
    const QuantileCut cut = separate(model, 0, shares, pace);
    for (unsigned members = 1; members < 64; ++members) {
      Choice running;
      double floor = 0;
      for (Index job = 0; job < 6; ++job) {
        if ((members >> job & 1) == 0) continue;
        running.push_back(job);
        floor += cut.coefficients(model, std::vector{job}, pace)[0];
      }
      ASSERT_LE(floor, quantile_of(model.deviations(running)[0], model.rank(0)) + 1e-9);
    }
  }
}

TEST(ScheduleRunningSets, HoldWhatRunsInEachValidPlanWithItsExcess) {
  int found = 0;
  for (int seed = 0; seed < 150; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Problem problem = tiny_problem(random, 20);
    if (!brute_force(problem)) continue;
    const Options options;
    allotter::Run run(options, {"auto"});
    Pace pace(run);
    const Model model(problem);
    const Candidates candidates = all_candidates(model);
    std::vector<RunningSets> periods = RunningSets::list(model, candidates, 100'000, pace).value();
    for (RunningSets& period : periods) period.score(model, pace);
    for_each_valid_plan(problem, [&](const Plan& plan, double) {
      Choice choice;
      std::vector<std::vector<Index>> members(periods.size());
      for (const auto& [job, start] : plan) {
        choice.push_back(model.placement_near(job, start));
        model.for_each_profile(choice.back(), [&, is_member = candidates[job].size() > 1](Index profile) {
          const Index period = model.profiles()[profile].period;
          const std::vector<Index>& all = periods[period].members();
          if (is_member)
            members[period].push_back(static_cast<Index>(std::ranges::find(all, profile) - all.begin()));
        });
      }
      const auto totals = model.deviations(choice);
      for (Index period = 0; period < model.periods(); ++period) {
        const Index set = periods[period].find(members[period]);
        ASSERT_NE(set, kNone);
        EXPECT_NEAR(periods[period].excess(set),
                    std::max(quantile_of(totals[period], model.rank(period)), 0.0),
                    1e-12 * std::ranges::max(totals[period]) + 1e-18);
        found += static_cast<int>(members[period].size() > 1);
      }
    });
  }
  EXPECT_GT(found, 500);
}

TEST(ScheduleSearch, ProvesAFewJobsWithManyScenarios) {
  const Problem problem = generate({11, 8, 300, 2, 4, 0.9, 2}, Random(3));
  EXPECT_EQ(solve(problem, {.work_limit = 3'000'000, .threads = 1}).summary.status, Status::optimal);
}

TEST(ScheduleSearch, BoundsCorrelatedRisksClosely) {
  const Problem problem = generate({60, 12, 100, 3, 10, 0.9, 2, 0.99}, Random(1));
  EXPECT_LT(*solve(problem, {.work_limit = 600'000, .threads = 1}).summary.gap, 0.04);
}

}  // namespace
}  // namespace allotter::schedule::checks
