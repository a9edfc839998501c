#include "allotter/teams.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "core/numbers/random.hpp"
#include "core/pairs/pair_storage.hpp"
#include "teams/exact/exact.hpp"

namespace allotter::teams {
namespace {

/// Gives each agent a task or none, and keeps the least cost of a worst team.
struct Trial {
  const Problem& problem;
  std::vector<double> costs = std::vector<double>(problem.table.tasks());
  std::vector<std::vector<std::string>> teams = std::vector<std::vector<std::string>>(problem.table.tasks());
  double best = kInfinity;

  void extend(Index agent, Index size) {
    if (agent == problem.table.agents()) {
      if (std::ranges::all_of(teams, [&](const auto& team) { return std::ssize(team) == size; }))
        best = std::min(best, std::ranges::max(costs));
      return;
    }
    const auto pins = std::ranges::count(problem.pins, agent, &Pair::agent);
    if (pins == 0) extend(agent + 1, size);
    const std::string group = problem.groups.empty() ? std::to_string(agent) : problem.groups[agent];
    for (Index task = 0; task < problem.table.tasks(); ++task) {
      const auto value = problem.table.value(agent, task);
      if (!value || pins != std::ranges::count(problem.pins, Pair{agent, task})) continue;
      if (std::ssize(teams[task]) == size || std::ranges::count(teams[task], group) > 0) continue;
      const double before = costs[task];
      costs[task] += problem.sense == Sense::minimize ? value->to_double() : -value->to_double();
      teams[task].push_back(group);
      extend(agent + 1, size);
      teams[task].pop_back();
      costs[task] = before;
    }
  }
};

Problem draw_teams(Random& random, Index tasks, Index size, Index spare) {
  const Index agents = tasks * size + spare;
  const int kind = random.below(4);
  const double forbidden = random.chance(0.4) ? 0.25 : 0;
  std::vector<double> cells(agents * tasks);
  for (double& cell : cells) {
    cell = kind == 0   ? random.below(1000)
           : kind == 1 ? random.below(9) - 4
           : kind == 2 ? 1e-9 * random.uniform()
                       : random.normal();
    if (random.chance(forbidden)) cell = kInfinity;
  }
  Problem problem{PairTable::matrix(agents, tasks, cells),
                  random.chance(0.5) ? Sense::minimize : Sense::maximize};
  if (random.chance(0.5)) problem.size = size;
  for (Index agent = 0; agent < agents && problem.size == 0; ++agent)
    problem.groups.push_back(std::to_string(agent % size));
  return problem;
}

TEST(Teams, AgreeWithBruteForce) {
  for (int seed = 0; seed < 400; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Index size = 1 + random.below(3);
    Problem problem = draw_teams(random, 1 + random.below(size == 3 ? 3 : 4), size, random.below(2));
    while (random.chance(0.25)) {
      const Pair pin{random.below(problem.table.agents()), random.below(problem.table.tasks())};
      if (std::ranges::count(problem.pins, pin) == 0) problem.pins.push_back(pin);
    }
    Trial trial{problem};
    trial.extend(0, size);
    const double sign = problem.sense == Sense::minimize ? 1 : -1;
    const double tolerance = 1e-6 * std::abs(trial.best);
    // With almost no work allowed, and with the paper's method, the bound must still hold.
    const Summary full = solve(problem, {.threads = 1 + seed % 2}).summary;
    for (const Summary& summary : {full, solve(problem, {.work_limit = random.below(40'000)}).summary,
                                   problem.size == 0 ? solve(problem, {"dsa"}).summary : full}) {
      ASSERT_EQ(summary.status == Status::infeasible, trial.best == kInfinity);
      if (trial.best == kInfinity) continue;
      ASSERT_LE(sign * summary.bound->to_double(), trial.best + 1e-3 * tolerance);
      if (summary.status == Status::optimal) {
        ASSERT_NEAR(sign * summary.objective->to_double(), trial.best, tolerance);
      }
    }
    ASSERT_NE(full.status, Status::feasible);
  }
}

TEST(Teams, ValuesThatCancelLeaveTheBoundTrue) {
  // In doubles, 1e9 + 1e-7 - 1e9 is 1.19e-7.
  const std::vector<double> cells{1e9, 1e9, 1e9, 1e9, 1e-7, 1.1e-7, 1e-7, 1e-7, -1e9, -1e9, -1e9, -1e9};
  const Problem problem{PairTable::matrix(6, 2, cells), Sense::minimize, {"a", "a", "b", "b", "c", "c"}};
  const Plan poor{{0, 0}, {3, 0}, {4, 0}, {1, 1}, {2, 1}, {5, 1}};
  Model model(problem);
  const Options options;
  allotter::Run run(options, {"auto"});
  ASSERT_TRUE(model.rank_candidates(run));
  Incumbent incumbent(run, {}, {});
  consider(incumbent, problem, poor);
  bottleneck_bound(model, incumbent, run);
  EXPECT_LE(incumbent.bound(), 1e-7);
}

TEST(Teams, IntegersPastADoubleLeaveTheBoundTrue) {
  constexpr std::int64_t kHuge = std::int64_t{1} << 60;
  for (const bool swapped : {false, true}) {
    std::vector<std::int64_t> cells{kHuge + 200, kHuge + 210, kHuge, kHuge, -kHuge, -kHuge, -kHuge, -kHuge};
    if (swapped) std::swap(cells[0], cells[1]);
    const Problem problem{PairTable::matrix(4, 2, cells), Sense::minimize, {"a", "a", "b", "b"}};
    const Summary summary = solve(problem, {.threads = 1}).summary;
    EXPECT_LE(summary.bound->to_double(), 200);
    EXPECT_TRUE(summary.status != Status::optimal || summary.objective == Number(200));
  }
}

TEST(Teams, APinGivenTwiceCountsOnce) {
  const Problem problem{
      .table = PairTable::matrix<double>(2, 1, {1, 2}), .size = 1, .pins = {{1, 0}, {1, 0}}};
  EXPECT_EQ(solve(problem).summary.objective, Number(2));
}

TEST(Teams, TakeEveryEmptySide) {
  for (const auto& [agents, tasks] : {std::pair(3, 0), {0, 3}, {0, 0}}) {
    for (const Sense sense : {Sense::minimize, Sense::maximize}) {
      const PairTable table = PairTable::matrix<double>(agents, tasks, {});
      const Problem grouped{table, sense, std::vector<std::string>(agents, "a")};
      std::vector results{solve({.table = table, .sense = sense, .size = 1})};
      for (const char* method : {"auto", "dsa"}) {
        // With no agent there is no group, and so no team size.
        if (agents == 0) {
          EXPECT_THROW(solve(grouped, {method}), InputError);
        } else {
          results.push_back(solve(grouped, {method}));
        }
      }
      for (const Result& result : results) {
        EXPECT_EQ(result.summary.status, tasks == 0 ? Status::optimal : Status::infeasible);
        EXPECT_EQ(result.summary.objective, tasks == 0 ? std::optional(Number(0)) : std::nullopt);
        EXPECT_TRUE(result.plan.empty());
      }
    }
  }
}

TEST(Teams, WholeCostsRoundTheBoundUp) {
  // The mean of the two teams is 10.5, and the best split is 10 and 11.
  const std::vector<double> ratings{1, 2, 3, 4, 5, 6};
  const Problem problem{.table = PairTable::view(ratings.data(), 6, 2, 1, 0), .size = 3};
  Model model(problem);
  const Options options;
  allotter::Run run(options, {"auto"});
  Pace pace(run);
  ASSERT_TRUE(model.rank_candidates(run));
  Incumbent incumbent(run, {}, {});
  consider(incumbent, problem, {{0, 0}, {1, 0}, {2, 0}, {3, 1}, {4, 1}, {5, 1}});
  lagrangian_bound(model, incumbent, pace, pace.end());
  EXPECT_EQ(incumbent.bound(), 11);
}

TEST(Teams, AProofWithinTheToleranceKeepsTheTrueBound) {
  // The start is worse than the optimum by a ten-millionth of it.
  const Problem problem{.table = PairTable::matrix<double>(2, 2, {1e7 + 1.5, 1e7 + 0.5, 1e7 + 0.5, 1}),
                        .size = 1};
  const Summary summary = solve(problem, {.threads = 1}, {{0, 0}, {1, 1}}).summary;
  EXPECT_EQ(summary.status, Status::optimal);
  EXPECT_EQ(summary.objective, Number(1e7 + 1.5));
  EXPECT_EQ(summary.bound, Number(1e7 + 0.5));
}

// P5 of Sang-Un Lee, "Polynomial Time Algorithm for Worker Assignment Problem".
TEST(Teams, LeesP5) {
  const std::vector<double> by_task{10, 6, 7, 8, 6, 3, 5, 6, 3, 9, 8, 9, 4, 7,
                                    6,  6, 3, 4, 8, 8, 3, 5, 8, 3, 6, 3, 5};
  const Problem problem{PairTable::view(by_task.data(), 9, 3, 1, 9),
                        Sense::maximize,
                        {"a", "a", "a", "b", "b", "b", "c", "c", "c"}};
  const Summary exact = solve(problem).summary;
  EXPECT_EQ(exact.status, Status::optimal);
  EXPECT_EQ(exact.objective, Number(21));
  EXPECT_EQ(solve(problem, {"dsa"}).summary.objective, Number(21));
}

TEST(Teams, ALargeTableGetsAPlanAtOnceAndABoundInTime) {
  constexpr Index kTasks = 330;
  Random random(1);
  // Agent a is cheap only on task a / 2.
  std::vector<double> cells(2 * kTasks * kTasks);
  for (Index k = 0; k < std::ssize(cells); ++k)
    cells[k] = k / kTasks / 2 == k % kTasks ? 1 : 2 + random.below(9);
  const Problem problem{.table = PairTable::matrix(2 * kTasks, kTasks, cells), .size = 2};
  const Result stopped = solve(problem, {.time_limit = 0});
  EXPECT_TRUE(evaluate(problem, stopped.plan).valid());
  EXPECT_FALSE(stopped.summary.bound);

  Model model(problem);
  const Options options;
  allotter::Run run(options, {"auto"});
  ASSERT_TRUE(model.rank_candidates(run));
  const auto matching =
      model.matching(model.pools[0], kInfinity, [](Index, double cost) { return cost; }, run);
  EXPECT_EQ(match::solve(*matching).summary.objective, Number(2 * kTasks));
  EXPECT_EQ(solve(problem).summary.bound, Number(2));
}

TEST(Teams, AWorkLimitRepeatsAndAStartIsNeverMadeWorse) {
  Random random(1);
  const Problem problem = draw_teams(random, 30, 4, 3);
  const Options options{.work_limit = 150'000, .threads = 2};
  const Result first = solve(problem, options);
  EXPECT_EQ(solve(problem, options).plan, first.plan);
  EXPECT_EQ(solve(problem, {.time_limit = 0}, first.plan).plan, first.plan);
  EXPECT_EQ(solve(problem, {.work_limit = 0}, first.plan).summary.objective, first.summary.objective);
}

}  // namespace
}  // namespace allotter::teams
