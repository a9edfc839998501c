#include <atomic>
#include <functional>

#include "match/cases.hpp"
#include "match/model/cost_step.hpp"
#include "match/network/network.hpp"

namespace allotter::match {
namespace {

/// Each makes the problem use one more rule, as far as an empty side lets it.
std::vector<std::function<void(Problem&)>> rule_setters() {
  return {[](Problem&) {},
          [](Problem& p) { p.sense = Sense::maximize; },
          [](Problem& p) { p.objective = Objective::bottleneck; },
          [](Problem& p) { p.objective = Objective::lexicographic; },
          [](Problem& p) { p.capacities.assign(p.table.agents(), 2); },
          [](Problem& p) { p.needs.assign(p.table.tasks(), 2); },
          [](Problem& p) { p.partial = true; },
          [](Problem& p) { p.cost_limit = 5; },
          [](Problem& p) { p.agent_minimums.assign(p.table.agents(), 1); },
          [](Problem& p) { p.task_minimums.assign(p.table.tasks(), 1); },
          [](Problem& p) { p.minimums_if_used.assign(p.table.tasks(), 2); },
          [](Problem& p) {
            p.agent_groups.assign(p.table.agents(), "g");
            p.task_groups.assign(p.table.tasks(), "g");
            if (p.table.agents() + p.table.tasks() > 0) p.group_limits["g"] = 1;
          },
          [](Problem& p) {
            p.task_groups.assign(p.table.tasks(), "g");
            p.per_group = 1;
          },
          [](Problem& p) { p.balance = true; },
          [](Problem& p) { p.unmatched_cost = 2; }};
}

void expect_empty_plan(const Problem& problem, const std::string& method, Settings settings) {
  Result result;
  try {
    result = solve(problem, {.method = method}, {}, settings);
  } catch (const InputError& error) {
    const std::string message = error.what();
    EXPECT_TRUE(message.find("cannot be used with") != std::string::npos ||
                message.starts_with("the method dsa"))
        << message;
    return;
  }
  const bool has_minimum = !problem.agent_minimums.empty() || !problem.task_minimums.empty();
  EXPECT_EQ(result.summary.status, has_minimum ? Status::infeasible : Status::optimal);
  EXPECT_TRUE(result.plan.empty());
  EXPECT_EQ(evaluate(problem, {}).valid(), !has_minimum);
  if (has_minimum) return;
  const int left_out = problem.unmatched_cost ? problem.table.agents() + problem.table.tasks() : 0;
  EXPECT_EQ(result.summary.objective, Number((problem.sense == Sense::minimize ? 2 : -2) * left_out));
}

TEST(MatchEdges, EveryEmptySideUnderEveryTwoRulesAndEveryMethod) {
  const auto setters = rule_setters();
  for (const auto& [agents, tasks] : {std::pair(0, 0), std::pair(0, 3), std::pair(3, 0)}) {
    for (const PairTable& table :
         {PairTable::matrix<double>(agents, tasks, {}), PairTable::matrix<std::int64_t>(agents, tasks, {}),
          PairTable::list(agents, tasks, std::vector<PairEntry<double>>()),
          PairTable::distances(std::vector<double>(agents), std::vector<double>(tasks), 1)}) {
      for (std::size_t one = 0; one < setters.size(); ++one) {
        for (std::size_t other = 0; other <= one; ++other) {
          SCOPED_TRACE(testing::Message()
                       << agents << " x " << tasks << ", rules " << one << " and " << other);
          Problem problem{table};
          setters[one](problem);
          setters[other](problem);
          for (const char* method : {"auto", "sda", "dsa"}) expect_empty_plan(problem, method, {});
          expect_empty_plan(problem, "auto", {.best = 2});
          expect_empty_plan(problem, "auto", {.lottery = true});
        }
      }
    }
  }
}

/// In 32 bits, this table's area and its width squared are both 0.
TEST(MatchEdges, AListWhoseAreaPassesThirtyTwoBitsStaysAList) {
  constexpr Index kSide = 1 << 16;
  static_assert(area(kSide, kSide) == std::uint64_t{1} << 32);
  std::vector<PairEntry<std::int64_t>> pairs(kSide);
  for (Index k = 0; k < kSide; ++k) pairs[k] = {k, k, 3};
  Problem problem{PairTable::list(kSide, kSide, pairs)};
  EXPECT_EQ(objective_of(problem), "196608");
  problem.capacities.assign(kSide, 2);
  EXPECT_EQ(objective_of(problem), "196608");
}

TEST(MatchBound, RisesToAMultipleOfTheCostsStep) {
  const auto rounded = [](const std::vector<double>& costs, double bound) {
    return CostStep({table_of<double>({costs})}).round_up(bound);
  };
  EXPECT_EQ(rounded({3, 7, kInfinity}, 8.2), 9);
  EXPECT_EQ(rounded({3, 7}, -8.2), -8);
  EXPECT_EQ(rounded({1500, -2000}, 3011), 3500);
  EXPECT_EQ(rounded({0.25, 1.5}, 1.1), 1.25);
  EXPECT_EQ(rounded({3, 7}, 8.001), 8.001);
  EXPECT_NEAR(rounded({0.15, 0.35}, 0.46), 0.5, 1e-12);
  EXPECT_LE(rounded({0.1, 0.7}, 0.75), 0.1 + 0.7);
  EXPECT_NEAR(rounded({1.0 / 3, 0.7}, 0.75), 0.75, 1e-12);
  EXPECT_EQ(CostStep({.table = table_of({{10, 20}}), .unmatched_cost = 2.5}).size(), 2.5);
  EXPECT_EQ(CostStep({table_of<std::int64_t>({{(1LL << 55) + 1, 1LL << 55}})}).size(), 1);
}

TEST(MatchBound, OfAStoppedRunIsWholeIfTheCostsAre) {
  const std::atomic<bool> interrupt = true;
  EXPECT_EQ(solve({table_of({{1, 2}, {2, 100}})}, {.interrupt = &interrupt}).summary.bound, Number(3));
}

TEST(MatchFlow, TheSimplexAgreesWithPathsAndAlwaysLeavesAPlanOrAShortage) {
  constexpr Index kSide = 40;
  std::vector<double> cells(area(kSide, kSide));
  for (std::size_t k = 0; k < cells.size(); ++k) cells[k] = static_cast<double>(k * k % 97);
  Problem problem{.table = PairTable::matrix(kSide, kSide, cells),
                  .capacities = std::vector<Index>(kSide, 3),
                  .needs = std::vector<Index>(kSide, 2)};
  ASSERT_TRUE(suits_simplex(problem));
  EXPECT_EQ(solve(problem).summary.objective, solve(problem, {}, {}, {.best = 2}).summary.objective);
  EXPECT_EQ(solve(problem, {.time_limit = 0}).plan.size(), 2 * kSide);
  problem.needs[0] = kSide + 1;
  EXPECT_EQ(solve(problem).summary.reason, "task 1 must have 41 agents, but can have only 40");
}

}  // namespace
}  // namespace allotter::match
