// Kinds of input on which other assignment solvers are known to go wrong.

#include <sys/mman.h>

#include <cmath>

#include "allotter/error.hpp"
#include "core/numbers/random.hpp"
#include "match/cases.hpp"

namespace allotter::match {
namespace {

constexpr double kInf = kInfinity;

TEST(HardInputs, CostsAboveABuiltInLarge) {
  EXPECT_EQ(objective_of({table_of({{1e6, 3e6, 4e6}, {2e6, 9e6, 5e6}, {1e6, 4e6, 7e6}})}), "9000000");
}

TEST(HardInputs, DoublesAreNotCastToFloat) {
  EXPECT_EQ(objective_of({table_of({{1e9 + 2, 1e9 + 1}, {1e9 + 1, 1e9 + 3}})}), "2000000002");
}

TEST(HardInputs, IntegersAreNotCastToDouble) {
  constexpr std::int64_t kBase = std::int64_t{1} << 60;
  EXPECT_EQ(objective_of({table_of<std::int64_t>({{kBase + 1, kBase}, {kBase, kBase + 1}})}),
            "2305843009213693952");
}

TEST(HardInputs, ASumMayPassSixtyFourBits) {
  constexpr std::int64_t kMost = std::numeric_limits<std::int64_t>::max();
  EXPECT_EQ(objective_of({table_of<std::int64_t>({{kMost, kMost - 1}, {kMost, kMost}})}),
            "18446744073709551613");
  EXPECT_THROW(solve({table_of({{1e308, 1e308}, {1e308, 1e308}})}), InputError);
}

TEST(HardInputs, ThereIsNoFixedTolerance) {
  const Result result = solve({table_of({{5e-12, 1e-12}, {2e-12, 7e-12}})});
  EXPECT_EQ(result.summary.objective, Number(1e-12 + 2e-12));
}

TEST(HardInputs, AHugeStandInThatMustBeUsedHidesNothing) {
  EXPECT_EQ(solve({table_of({{1e18, 1e18, 1e18}, {4, 1, 9}, {3, 2, 8}})}).plan,
            (Plan{{0, 2}, {1, 1}, {2, 0}}));
}

TEST(HardInputs, HugeStandInsGiveThePlanOfModestOnes) {
  const auto plan_with = [](double stand_in) {
    Random random(3);
    std::vector<double> cells(std::size_t{90} * 90);
    for (std::size_t k = 0; k < cells.size(); ++k) {
      cells[k] = random.uniform() + (k / 90 < 12 && k % 90 >= 7 ? stand_in : 0);
      if (cells[k] > 1) cells[k] = stand_in;
    }
    const PairTable table = PairTable::matrix(90, 90, cells);
    Plan plan = solve({table}).plan;
    std::erase_if(plan, [&](Pair pair) { return table.value(pair.agent, pair.task) == Number(stand_in); });
    return plan;
  };
  for (const double stand_in : {1e18, 1e100, 1e307}) EXPECT_EQ(plan_with(stand_in), plan_with(1000));
}

TEST(HardInputs, RectanglesWithForbiddenOrNegativeCells) {
  EXPECT_EQ(objective_of({table_of({{kInf, 6, 4}, {5, kInf, 3}})}), "9");
  EXPECT_EQ(objective_of({table_of({{-4, -9, -1}, {-6, -8, -2}})}), "-15");
}

TEST(HardInputs, NoFullMatchingNamesTheRivals) {
  for (const Objective objective : {Objective::sum, Objective::bottleneck}) {
    const Result result =
        solve({table_of({{1, kInf, kInf}, {2, kInf, kInf}, {3, 4, 5}}), Sense::minimize, objective});
    EXPECT_EQ(result.summary.status, Status::infeasible);
    EXPECT_EQ(result.summary.reason, "agents 1 and 2 can only take task 1");
  }
}

TEST(HardInputs, ATaskThatNobodyCanDoIsNamedFirst) {
  std::vector<double> cells(std::size_t{400} * 400, 1);
  for (std::size_t agent = 0; agent < 400; ++agent) cells[agent * 400 + 16] = kInf;
  EXPECT_TRUE(
      solve({PairTable::matrix(400, 400, cells)}).summary.reason.starts_with("task 17 can go to no agent"));
}

TEST(HardInputs, NanNamesItsCell) {
  try {
    solve({table_of({{1, 2, 3}, {4, 5, std::nan("")}})});
    FAIL();
  } catch (const InputError& error) {
    EXPECT_STREQ(error.what(), "row 2, column 3: the value of agent 2 and task 3 is NaN");
  }
}

TEST(HardInputs, MinusInfinityIsForbiddenOnlyWhenMaximising) {
  const PairTable table = table_of({{-kInf, 2}, {3, 9}});
  EXPECT_EQ(objective_of({table, Sense::maximize}), "5");
  EXPECT_THROW(solve({table}), InputError);
}

TEST(HardInputs, ZeroInAListIsAPair) {
  EXPECT_EQ(objective_of({PairTable::list<double>(2, 2, {{0, 0, 0}, {1, 1, 0}, {0, 1, 5}, {1, 0, 5}})}), "0");
}

TEST(HardInputs, EmptyMatricesGiveEmptyPlans) {
  for (const auto [agents, tasks] : {Pair{0, 0}, Pair{0, 5}, Pair{5, 0}}) {
    for (const Objective objective : {Objective::sum, Objective::bottleneck}) {
      const Result result = solve({PairTable::matrix<double>(agents, tasks, {}), Sense::minimize, objective});
      EXPECT_EQ(result.summary.status, Status::optimal);
      EXPECT_TRUE(result.plan.empty());
    }
  }
}

TEST(HardInputs, AConstantMatrixGivesTheIdentity) {
  for (const auto [agents, tasks] : {Pair{3, 3}, Pair{200, 200}, Pair{150, 90}}) {
    const std::vector<double> ones(static_cast<std::size_t>(agents) * tasks, 1);
    const Plan plan = solve({PairTable::matrix(agents, tasks, ones)}).plan;
    ASSERT_EQ(plan.size(), tasks);
    for (const auto& [agent, task] : plan) EXPECT_EQ(agent, task);
  }
}

TEST(HardInputs, WideAndTallAreNotPadded) {
  Random random(1);
  std::vector<double> cells(std::size_t{300} * 5000);
  std::ranges::generate(cells, [&] { return random.uniform(); });
  // A square of the last would be 4.5 TB.
  for (const auto [agents, tasks] : {Pair{300, 5000}, Pair{5000, 300}, Pair{2, 750'000}}) {
    const Problem problem{PairTable::view(cells.data(), agents, tasks, tasks)};
    expect_prices_prove(problem, solve(problem));
  }
}

TEST(HardInputs, ALadderOfDeadEndsTakesLinearTime) {
  // Each rung can take its own two tasks or the next rung's, so 2^20000 paths lead nowhere.
  constexpr Index kTasks = 40'000;
  std::vector<PairEntry<double>> entries{{kTasks, 0, 1}, {kTasks, 1, 1}, {kTasks, kTasks, 9}};
  for (Index agent = 0; agent < kTasks; ++agent) {
    for (Index task = agent / 2 * 2; task < std::min(agent / 2 * 2 + 4, kTasks); ++task) {
      entries.push_back({agent, task, 1});
    }
  }
  const PairTable table = PairTable::list(kTasks + 1, kTasks + 1, entries);
  EXPECT_EQ(objective_of({table, Sense::minimize, Objective::bottleneck}), "9");
  EXPECT_EQ(objective_of({table}), "40009");
}

TEST(HardInputs, OffsetsPassThirtyTwoBits) {
  // Three short rows of a matrix of 2^33 cells. The pages between them are never touched.
  constexpr std::ptrdiff_t kStride = std::ptrdiff_t{1} << 32;
  const std::size_t bytes = (2 * kStride + 64) * sizeof(float);
  void* memory =
      mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (memory == MAP_FAILED) GTEST_SKIP() << "the system refuses to reserve 32 GB of addresses";
  auto* cells = static_cast<float*>(memory);
  for (std::ptrdiff_t agent = 0; agent < 3; ++agent)
    cells[agent * kStride + 40 - agent] = static_cast<float>(-1 - agent);
  EXPECT_EQ(objective_of({PairTable::view(cells, 3, 64, kStride)}), "-6");
  EXPECT_EQ(objective_of({PairTable::view(cells, 64, 3, 1, kStride), Sense::minimize, Objective::bottleneck}),
            "-1");
  munmap(memory, bytes);
}

}  // namespace
}  // namespace allotter::match
