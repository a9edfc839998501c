#include <gtest/gtest.h>

#include <cmath>

#include "allotter/error.hpp"
#include "core/base/platform.hpp"
#include "core/numbers/exact_sum.hpp"
#include "core/numbers/random.hpp"
#include "core/run/incumbent.hpp"
#include "core/run/pace.hpp"
#include "core/run/parallel.hpp"
#include "core/run/run.hpp"

namespace allotter {
namespace {

Number sum_of(std::initializer_list<Number> terms) {
  ExactSum sum;
  for (const Number& term : terms) sum.add(term);
  return sum.value();
}

TEST(ExactSum, LosesNothingToCancellation) {
  EXPECT_EQ(sum_of({1e300, 0.25, -1e300, 3}), Number(3.25));
  EXPECT_EQ(sum_of({5e-324, -1, 1}), Number(5e-324));
  EXPECT_EQ(sum_of({1e18, 1.0}).to_string(), "1000000000000000001");
}

TEST(ExactSum, RoundsTwoTermsAsTheProcessorDoes) {
  Random random(0);
  for (int trial = 0; trial < 5000; ++trial) {
    const double a = std::ldexp(random.normal(), random.below(160) - 80);
    const double b = std::ldexp(random.normal(), random.below(160) - 80);
    ASSERT_EQ(sum_of({a, b}).to_double(), a + b);
  }
}

TEST(Random, HasTheMomentsOfItsDistributions) {
  Random random(1);
  constexpr int kDraws = 100'000;
  double uniform = 0;
  double square = 0;
  double die = 0;
  for (int draw = 0; draw < kDraws; ++draw) {
    uniform += random.uniform();
    square += std::pow(random.normal(), 2);
    die += random.below(6);
  }
  EXPECT_NEAR(uniform / kDraws, 0.5, 0.005);
  EXPECT_NEAR(square / kDraws, 1, 0.02);
  EXPECT_NEAR(die / kDraws, 2.5, 0.03);
}

TEST(Random, FollowsTheReferenceSequence) { EXPECT_EQ(Random(0).bits(), 0xe220a8397b1dcdaf); }

TEST(Random, SplitsIntoRepeatableStreams) {
  const Random parent(5);
  EXPECT_EQ(parent.split(1).bits(), parent.split(1).bits());
  EXPECT_NE(parent.split(1).bits(), parent.split(2).bits());
}

TEST(Limits, KeepTheFirstReasonToStop) {
  Options options;
  options.work_limit = 10;
  allotter::Run run(options, {"auto"});
  run.charge(9);
  EXPECT_FALSE(run.should_stop());
  run.charge(1);
  EXPECT_TRUE(run.should_stop());
  run.stop(StopReason::stall);
  EXPECT_EQ(run.stop_reason(), StopReason::work_limit);
}

TEST(Pace, OnOneThreadCountsWorkForAQuarterOfTheTime) {
  // Two limits that differ by the time that reading took.
  for (const double limit : {1023.9, 1023.99}) {
    const Options options{.time_limit = limit, .threads = 1};
    allotter::Run run(options, {"auto"});
    Pace pace(run);
    pace.begin_on_work_clock();
    pace.charge(100 * Pace::kWorkPerSecond);
    EXPECT_EQ(pace.now(), 100);
    EXPECT_EQ(pace.end(), 1024);
    EXPECT_TRUE(pace.counts_work(255));
    EXPECT_FALSE(pace.counts_work(257));
    // No amount of work ends the search before its time, and a copy takes the original with it.
    Pace copy = pace;
    copy.charge(5000 * Pace::kWorkPerSecond);
    EXPECT_FALSE(copy.over());
    EXPECT_FALSE(pace.counts_work());
    EXPECT_GT(pace.now(), 255.9);
  }
}

TEST(Pace, EndsOnTimeThoughNoWorkIsCharged) {
  const Options options{.time_limit = 0.01, .threads = 1};
  allotter::Run run(options, {"auto"});
  Pace pace(run);
  pace.begin_on_work_clock();
  while (!run.should_stop()) continue;
  EXPECT_LE(pace.left(), 0);
}

TEST(TableSize, NeverWrapsRound) {
  const std::size_t root = std::size_t{1} << (4 * sizeof(std::size_t));
  EXPECT_EQ(table_size(root, root - 1), SIZE_MAX - root + 1);
  EXPECT_THROW(table_size(root, root), std::bad_alloc);
}

TEST(Parallel, PassesOnAWorkersException) {
  const auto job = [](int index) {
    if (index == 2) throw InputError("from a worker");
  };
  EXPECT_THROW(run_together(3, job), InputError);
}

TEST(PairTable, RefusesWhatItCannotHold) {
  EXPECT_THROW(PairTable::matrix<double>(2, 2, {1, 2, 3}), InputError);
  EXPECT_THROW(PairTable::list<double>(2, 2, {{0, 2, 1}}), InputError);
  EXPECT_THROW(PairTable::list<double>(2, 2, {{0, 1, 1}, {0, 1, 2}}), InputError);
  EXPECT_THROW((void)PairTable::matrix<double>(2, 1, {1, 2}).with_names({"A", "A"}, {}), InputError);
}

TEST(Incumbent, DropsABoundThatAPlanBeatsWhicheverComesFirst) {
  for (const bool bound_comes_first : {false, true}) {
    const Options options;
    allotter::Run run(options, {"auto"});
    Incumbent<int> best(run, {}, nullptr);
    if (bound_comes_first) best.raise_bound(11);
    best.offer(0, 10);
    best.raise_bound(11);
    const Summary summary = best.summary();
    EXPECT_EQ(summary.status, Status::feasible);
    EXPECT_EQ(summary.stopped_by, StopReason::finished);
    EXPECT_FALSE(summary.bound || summary.gap);
    EXPECT_NE(summary.reason, "");
  }
}

TEST(Incumbent, AFalseBoundInsideAMethodSpoilsTheWholeRunsProof) {
  const Options options;
  allotter::Run run(options, {"auto"});
  Incumbent<int> inner(run, {.role = Incumbent<int>::Role::inner}, nullptr);
  inner.offer(0, 10);
  inner.raise_bound(11);
  Incumbent<int> whole(run, {}, nullptr);
  whole.offer(0, 10);
  whole.raise_bound(inner.bound());
  EXPECT_EQ(whole.summary().status, Status::feasible);
}

TEST(Incumbent, AProofWithinTheToleranceKeepsItsTrueBound) {
  const Options options;
  allotter::Run run(options, {"auto"});
  Incumbent<int> best(run, {}, nullptr);
  best.offer(0, 1e7);
  best.raise_bound(1e7 - 1);
  EXPECT_EQ(best.summary().status, Status::optimal);
  EXPECT_EQ(best.summary().bound, Number(1e7 - 1));
}

}  // namespace
}  // namespace allotter
