#include <gtest/gtest.h>

#include "core/numbers/statistics.hpp"
#include "cover/cases.hpp"
#include "cover/model/outcomes.hpp"

namespace allotter::cover::checks {
namespace {

TEST(Statistics, QuantilesMatchPublishedTables) {
  EXPECT_NEAR(student_quantile(0.95, 1), 6.3138, 1e-4);
  EXPECT_NEAR(student_quantile(0.95, 4), 2.1318, 1e-4);
  EXPECT_NEAR(student_quantile(0.975, 19), 2.0930, 1e-4);
  EXPECT_NEAR(normal_quantile(0.975), 1.959964, 1e-6);
  EXPECT_NEAR(normal_quantile(1e-9), -5.997807, 1e-6);
}

TEST(CoverUncertainty, QuadratureAgreesWithDrawsFromTheCopula) {
  const Plan plan{{0, 0}, {0, 0}, {1, 0}, {2, 1}};
  for (const double correlation : {0.0, 0.3, 1.0}) {
    Problem problem = equal_ranges(3, 2, 0.1, 0.9, correlation);
    problem.counts = {2, 1, 1};
    const SampleMean drawn = mean_of(Sampler(problem, 50'000, Random(1), false).shortfalls(plan));
    EXPECT_NEAR(score(problem, plan).shortfall, drawn.mean, 4 * std::sqrt(drawn.variance));
  }
  // Three agents with one uniform chance between them all fail a quarter of the time.
  EXPECT_NEAR(score(equal_ranges(3, 1, 0, 1, 1), {{0, 0}, {1, 0}, {2, 0}}).shortfall, 0.25, 1e-12);
}

TEST(CoverUncertainty, TheIntervalCoversTheTrueGapAndNarrowsAsTheSquareRoot) {
  Random random(7);
  std::vector<double> lows(21);
  for (double& low : lows) low = random.uniform(0.1, 0.4);
  const Problem problem{Ranges{table_of(7, 3, [&](auto cell) { return lows[cell]; }),
                               table_of(7, 3, [&](auto cell) { return lows[cell] + 0.5; })}};
  const double best = brute_force(problem);
  std::vector<double> widths;
  for (const auto& [samples, runs] : {std::pair{10, 1000}, {160, 50}}) {
    int covered = 0;
    double& width = widths.emplace_back();
    for (int seed = 0; seed < runs; ++seed) {
      const Options options{.method = "saa", .seed = static_cast<std::uint64_t>(seed), .threads = 1};
      const Result result = solve(problem, options, {.sampling = {samples, samples, 10}});
      covered += static_cast<int>(result.shortfall - best <= result.estimate->gap_limit + 1e-12);
      width += result.estimate->gap_limit / runs;
      ASSERT_FALSE(result.summary.bound);
    }
    RecordProperty("covered_at_" + std::to_string(samples), covered);
    RecordProperty("width_at_" + std::to_string(samples), std::to_string(width));
    EXPECT_GE(covered, (runs < 1000 ? 0.85 : 0.93) * runs);
  }
  EXPECT_NEAR(std::log(widths[0] / widths[1]) / std::log(16), 0.5, 0.15);
}

TEST(CoverUncertainty, SaaDoesNotDependOnTheThreads) {
  for (const Index agents : {8, 14}) {
    const Problem problem = equal_ranges(agents, 7, 0.3, 0.7, 0.4);
    const auto on = [&](int threads) {
      return solve(problem, {.method = "saa", .seed = 5, .threads = threads}, {.sampling = {5, 50, 6}});
    };
    const Result one = on(1);
    for (const int threads : {2, 5}) {
      const Result many = on(threads);
      EXPECT_EQ(many.plan, one.plan);
      EXPECT_EQ(many.estimate->upper, one.estimate->upper);
      EXPECT_EQ(many.estimate->lower, one.estimate->lower);
    }
  }
}

TEST(CoverUncertainty, ACvarOverRangesPrefersTheSteadyAgent) {
  // Either agent could guard the dear task. The first is better on average, and far worse at its worst.
  Problem problem{Ranges{PairTable::matrix<double>(2, 2, {0.3, 0.5, 0.6, 0.5}),
                         PairTable::matrix<double>(2, 2, {1, 0.5, 0.6, 0.5})},
                  {1.2, 1}};
  EXPECT_EQ(solve(problem).plan, (Plan{{0, 0}, {1, 1}}));
  problem.cvar = 0.1;
  const Result result = solve(problem);
  EXPECT_EQ(result.plan, (Plan{{0, 1}, {1, 0}}));
  EXPECT_EQ(result.summary.stopped_by, StopReason::gap);
  EXPECT_FALSE(result.summary.bound);
  EXPECT_NEAR(*result.gain_over_mean, 1.2 * (0.6 - 0.335), 1e-3);
}

TEST(CrossEntropy, TheHybridBeatsGreedyAndItsRoundsNeverFall) {
  double greedy = 0;
  double hybrid = 0;
  for (int seed = 0; seed < 5; ++seed) {
    Random random(seed);
    const Problem problem{table_of(10, 5, [&](auto) { return random.uniform(0.2, 0.8); })};
    greedy += solve(problem, {.method = "greedy"}).shortfall;
    for (const char* method : {"ce", "hybrid-ce"}) {
      const Result result = solve(problem, {.method = method}, {.cross_entropy = {.patience = 20}});
      EXPECT_TRUE(std::ranges::is_sorted(result.rounds, {}, &Round::best));
      EXPECT_GT(result.rounds.back().drawn, result.rounds.front().drawn - 0.3);
      EXPECT_DOUBLE_EQ(result.rounds.back().best, result.summary.objective->to_double());
      hybrid += method[0] == 'h' ? result.shortfall : 0;
    }
  }
  EXPECT_LT(hybrid, greedy);
}

}  // namespace
}  // namespace allotter::cover::checks
