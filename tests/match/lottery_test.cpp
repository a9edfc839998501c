#include <gtest/gtest.h>

#include <cmath>

#include "allotter/match.hpp"

namespace allotter::match {
namespace {

/// Twelve people want the same of two tasks, which has four places.
Problem one_favourite() {
  std::vector<std::int64_t> ranks;
  for (int agent = 0; agent < 12; ++agent) ranks.insert(ranks.end(), {1, 2});
  return {.table = PairTable::matrix(12, 2, ranks), .needs = {4, 9}};
}

void expect_equal_chances(const Problem& problem, double chance) {
  constexpr int kDraws = 1000;
  std::vector<int> wins(problem.table.agents());
  for (std::uint64_t seed = 0; seed < kDraws; ++seed) {
    for (const auto& [agent, task] : solve(problem, {.seed = seed}, {}, {.lottery = true}).plan)
      wins[agent] += task == 0 ? 1 : 0;
  }
  for (const int count : wins)
    EXPECT_NEAR(count, kDraws * chance, 4 * std::sqrt(kDraws * chance * (1 - chance)));
}

TEST(Lottery, EqualRowsHaveEqualChances) { expect_equal_chances(one_favourite(), 4.0 / 12); }

TEST(Lottery, EqualRowsHaveEqualChancesUnderRules) {
  Problem problem = one_favourite();
  problem.task_minimums = {0, 9};
  problem.objective = Objective::lexicographic;
  expect_equal_chances(problem, 3.0 / 12);
}

TEST(Lottery, AConstantMatrixDoesNotGiveTheIdentity) {
  expect_equal_chances({PairTable::matrix(5, 5, std::vector<double>(25, 1))}, 1.0 / 5);
}

TEST(Lottery, PricesAndPointsComeBackInTheGivenOrder) {
  const Problem problem{PairTable::distances({0, 10, 20, 31}, {22, 30, 3, 14}, 1)};
  const Result result = solve(problem, {.seed = 3}, {}, {.lottery = true});
  EXPECT_EQ(result.plan, (Plan{{0, 2}, {1, 3}, {2, 0}, {3, 1}}));
  for (const auto& [agent, task] : result.plan) {
    EXPECT_NEAR(result.agent_prices.at(agent).to_double() + result.task_prices.at(task).to_double(),
                problem.table.value(agent, task).value().to_double(), 1e-9);
  }
}

}  // namespace
}  // namespace allotter::match
