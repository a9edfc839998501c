#include <gtest/gtest.h>

#include "allotter/error.hpp"
#include "schedule/cases.hpp"
#include "schedule/model/generate.hpp"

namespace allotter::schedule::checks {
namespace {

Problem middling(int seed) { return generate({14, 8, 20, 2, 4}, Random(seed)); }

TEST(Hmpha, EachPhaseImprovesSomePlanAndWorsensNone) {
  int perturbation_gains = 0;
  int annealing_gains = 0;
  int linear_gains = 0;
  for (int seed = 0; seed < 12; ++seed) {
    const Problem problem = middling(seed);
    const Result result = solve(problem, {.method = "hmpha", .work_limit = 500'000});
    ASSERT_EQ(result.phases.size(), 3);
    EXPECT_LE(result.phases[1].objective, result.phases[0].objective);
    EXPECT_LE(result.phases[2].objective, result.phases[1].objective);
    EXPECT_EQ(result.phases[2].objective, evaluate(problem, result.plan).objective->to_double());
    perturbation_gains += static_cast<int>(result.phases[1].objective < result.phases[0].objective);
    annealing_gains += static_cast<int>(result.phases[2].objective < result.phases[1].objective);

    Problem by_excess = problem;
    by_excess.alpha = 0;
    const Plan poor = solve(by_excess, {.work_limit = 2000}).plan;
    const Result restarted = solve(problem, {.method = "hmpha", .work_limit = 100'000}, poor);
    linear_gains +=
        static_cast<int>(restarted.phases[0].objective < evaluate(problem, poor).objective->to_double());
  }
  EXPECT_GT(linear_gains, 0);
  EXPECT_GT(perturbation_gains, 0);
  EXPECT_GT(annealing_gains, 0);
}

TEST(ScheduleSearch, AWorkLimitRepeats) {
  for (const Index scenarios : {4, 50}) {
    const Problem problem = generate({40, 16, scenarios, 2, 10}, Random(1));
    const Options options{.work_limit = 200'000, .seed = 3, .threads = 2};
    const Result first = solve(problem, options);
    EXPECT_EQ(first.summary.stopped_by, StopReason::work_limit);
    EXPECT_EQ(solve(problem, options).plan, first.plan);
  }
}

TEST(ScheduleSearch, AValidStartIsNeverMadeWorse) {
  const Problem problem = middling(1);
  const Result good = solve(problem, {.work_limit = 100'000});
  for (const char* method : {"auto", "mip", "hmpha"}) {
    for (const std::uint64_t work : {0, 500}) {
      const Result result = solve(problem, {.method = method, .work_limit = work}, good.plan);
      EXPECT_LE(result.summary.objective->to_double(), good.summary.objective->to_double());
    }
  }
}

TEST(ScheduleFrontier, PointsAreOptimalAndUndominated) {
  std::size_t most_points = 0;
  for (int seed = 0; seed < 25; ++seed) {
    Random random(seed);
    Problem problem = tiny_problem(random);
    const Frontier found = frontier(problem);
    EXPECT_EQ(found.points.empty(), !brute_force(problem));
    most_points = std::max(most_points, found.points.size());
    for (std::size_t at = 0; at < found.points.size(); ++at) {
      const auto& [alpha, result] = found.points[at];
      problem.alpha = alpha;
      const double best = *brute_force(problem);
      EXPECT_NEAR(evaluate(problem, result.plan).objective->to_double(), best, 1e-6 * std::abs(best) + 1e-18);
      if (at == 0) continue;
      EXPECT_LT(result.risks.mean, found.points[at - 1].result.risks.mean);
      EXPECT_GT(result.risks.excess, found.points[at - 1].result.risks.excess);
    }
  }
  EXPECT_GE(most_points, 3);
}

Job crew_job(const char* name, Index starts, Index resource) {
  Job job(name, std::vector<Index>(starts, 1));
  for (Index start = 0; start < starts; ++start) job.add_workload(start, start, resource, 1);
  return job;
}

TEST(ScheduleConflict, NamesOnlyWhatConflicts) {
  const std::vector<double> zeros(5, 0);
  const std::vector<double> ones(5, 1);
  const Problem problem{.scenarios = {1, 1, 1, 1, 1},
                        .jobs = {crew_job("free", 5, 0), crew_job("A", 2, 0), crew_job("other", 2, 1),
                                 crew_job("B", 2, 0), crew_job("C", 2, 0)},
                        .resources = {{"crane", zeros, ones}, {"van", zeros, ones}},
                        .exclusions = {{"apart", 0, 2, {0, 1}}}};
  EXPECT_EQ(solve(problem).summary.reason,
            "jobs 'A', 'B' and 'C' cannot all be placed within the limits of resource 'crane' (0 to 1) in "
            "periods 1 to 2");
}

TEST(ScheduleProblem, ContradictionsAreRefused) {
  const std::vector<void (*)(Problem&)> faults{
      [](Problem& problem) { problem.scenarios[0] += 1; },
      [](Problem& problem) { problem.resources.pop_back(); },
      [](Problem& problem) { problem.resources[0].max.pop_back(); },
      [](Problem& problem) { problem.exclusions[0].first_job = 99; },
      [](Problem& problem) { problem.quantile = 0; },
      [](Problem& problem) { problem.pins = {{-1, 0}}; },
      [](Problem& problem) { problem.jobs[0].add_risk(0, 0, std::vector<double>(20, 1)); },
      [](Problem& problem) { problem.jobs[0].add_workload(0, 7, 0, 1); },
  };
  for (const auto fault : faults) {
    Problem problem = middling(0);
    EXPECT_THROW((fault(problem), solve(problem, {.work_limit = 0})), InputError);
  }
}

}  // namespace
}  // namespace allotter::schedule::checks
