#include <algorithm>
#include <set>

#include "allotter/error.hpp"
#include "core/numbers/exact_sum.hpp"
#include "core/numbers/random.hpp"
#include "match/cases.hpp"

namespace allotter::match {
namespace {

/// A plan's worst cost and exact total cost, for minimising.
using Merit = std::pair<double, ExactSum>;

Merit merit_of(const Problem& problem, const Plan& plan) {
  Merit merit{-kInfinity, {}};
  for (const auto& [agent, task] : plan) {
    const Number value = *problem.table.value(agent, task);
    const Number cost = problem.sense == Sense::minimize ? value : -value;
    merit.second.add(cost);
    if (problem.objective == Objective::bottleneck) merit.first = std::max(merit.first, cost.to_double());
  }
  return merit;
}

bool is_ahead(const Merit& a, const Merit& b) {
  return a.first == b.first ? a.second < b.second : a.first < b.first;
}

struct Enumeration {
  const Problem& problem;
  std::vector<Index> of_agents = problem.capacities;
  std::vector<Index> of_tasks = problem.needs;
  std::vector<Plan> plans = {};
  Plan plan = {};

  void extend(Index cell) {
    const Index tasks = problem.table.tasks();
    if (cell == problem.table.agents() * tasks) {
      plans.push_back(plan);
      return;
    }
    const Pair pair{cell / tasks, cell % tasks};
    if (std::ranges::count(problem.pins, pair) == 0) extend(cell + 1);
    const auto value = problem.table.value(pair.agent, pair.task);
    if (!value || of_agents[pair.agent] == 0 || of_tasks[pair.task] == 0) return;
    if (const auto limit = problem.cost_limit;
        limit && (problem.sense == Sense::minimize ? *limit < *value : *value < *limit))
      return;
    --of_agents[pair.agent];
    --of_tasks[pair.task];
    plan.push_back(pair);
    extend(cell + 1);
    plan.pop_back();
    ++of_agents[pair.agent];
    ++of_tasks[pair.task];
  }
};

/// Every valid plan, best first. The others that break no limit go to `too_small`.
std::vector<Plan> every_plan(Problem problem, std::vector<Plan>& too_small) {
  problem.capacities.resize(problem.table.agents(), 1);
  problem.needs.resize(problem.table.tasks(), 1);
  Enumeration all{problem};
  all.extend(0);
  std::size_t offered = 0;
  std::size_t wanted = 0;
  for (const Index capacity : problem.capacities) offered += std::min(capacity, problem.table.tasks());
  for (const Index need : problem.needs) wanted += need;
  std::size_t size = std::min(offered, wanted);
  if ((problem.partial || problem.cost_limit) && !all.plans.empty())
    size = std::ranges::max(all.plans, {}, &Plan::size).size();
  std::vector<std::pair<Merit, Plan>> ranked;
  for (const Plan& plan : all.plans) {
    if (plan.size() == size) {
      ranked.emplace_back(merit_of(problem, plan), plan);
    } else {
      too_small.push_back(plan);
    }
  }
  std::ranges::sort(ranked, is_ahead, &std::pair<Merit, Plan>::first);
  std::vector<Plan> plans;
  plans.reserve(ranked.size());
  for (const auto& entry : ranked) plans.push_back(entry.second);
  return plans;
}

PairTable draw_small_table(Random& random, Index agents, Index tasks) {
  const int kind = random.below(6);
  const double forbidden = random.chance(0.5) ? 0.35 : 0;
  if (kind == 0) {
    std::vector<double> from(2 * agents);
    std::vector<double> to(2 * tasks);
    for (auto* side : {&from, &to}) std::ranges::generate(*side, [&] { return random.below(5); });
    return random.chance(0.5) ? PairTable::distances(from, to, 2) : PairTable::great_circles(from, to);
  }
  if (kind <= 2) {
    std::vector<PairEntry<std::int64_t>> entries;
    for (Index k = 0; k < agents * tasks; ++k) {
      if (!random.chance(forbidden))
        entries.push_back({k / tasks, k % tasks,
                           std::int64_t{random.below(9) - 3} * (kind == 1 ? 1 : std::int64_t{1} << 60)});
    }
    return PairTable::list(agents, tasks, entries);
  }
  std::vector<double> cells(agents * tasks);
  for (double& cell : cells) {
    const double odd = std::ldexp(random.normal(), random.below(kind == 4 ? 100 : 900) - 50);
    cell = random.chance(forbidden) ? kInfinity : kind == 3 ? 0.1 * random.below(40) : odd;
  }
  return PairTable::matrix(agents, tasks, cells);
}

Problem draw_problem(Random& random) {
  const Index agents = 1 + random.below(4);
  const Index tasks = 1 + random.below(4);
  Problem problem{draw_small_table(random, agents, tasks),
                  random.chance(0.5) ? Sense::minimize : Sense::maximize,
                  random.chance(0.5) ? Objective::sum : Objective::bottleneck};
  for (auto [counts, size] : {std::pair(&problem.capacities, agents), {&problem.needs, tasks}}) {
    counts->resize(random.chance(0.35) ? size : 0);
    std::ranges::generate(*counts, [&] { return random.below(4); });
  }
  problem.partial = random.chance(0.4);
  if (random.chance(0.25)) problem.cost_limit = problem.table.value(0, 0).value_or(1.5);
  while (random.chance(0.2)) {
    const Pair pin{random.below(agents), random.below(tasks)};
    if (std::ranges::count(problem.pins, pin) == 0) problem.pins.push_back(pin);
  }
  return problem;
}

void expect_same_merit(const Problem& problem, const Plan& a, const Plan& b) {
  const Merit first = merit_of(problem, a);
  const Merit second = merit_of(problem, b);
  EXPECT_FALSE(is_ahead(first, second) || is_ahead(second, first));
}

TEST(MatchOptions, EveryCombinationAgreesWithBruteForce) {
  for (int seed = 0; seed < 5000 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Problem problem = draw_problem(random);
    const Index best = random.chance(0.5) ? 1 : 2 + random.below(12);
    std::vector<Plan> too_small;
    const std::vector<Plan> plans = every_plan(problem, too_small);
    const Result result = solve(problem, {}, {}, {best});
    ASSERT_EQ(result.summary.status, plans.empty() ? Status::infeasible : Status::optimal);
    if (!too_small.empty()) {
      EXPECT_FALSE(evaluate(problem, random.pick(too_small)).valid());
    }
    if (plans.empty()) continue;
    ASSERT_EQ(std::ranges::count(plans, result.plan), 1);
    expect_same_merit(problem, result.plan, plans[0]);
    ASSERT_EQ(result.best.size(), best == 1 ? 0 : std::min<std::size_t>(best, plans.size()));
    std::set<Plan> distinct;
    for (std::size_t rank = 0; rank < result.best.size(); ++rank) {
      ASSERT_EQ(std::ranges::count(plans, result.best[rank].plan), 1);
      EXPECT_TRUE(distinct.insert(result.best[rank].plan).second);
      expect_same_merit(problem, result.best[rank].plan, plans[rank]);
    }
    const Result early = solve(problem, {.work_limit = random.below(6)}, {}, {best});
    ASSERT_EQ(std::ranges::count(plans, early.plan), 1);
    if (early.summary.status == Status::optimal) {
      EXPECT_EQ(early.summary.objective, result.summary.objective);
    }
  }
}

TEST(MatchOptions, ThePapersMethodsReportTheirTrueGap) {
  int missed = 0;
  int dead_ends = 0;
  for (int seed = 0; seed < 1500; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Problem drawn = draw_problem(random);
    const Problem problem{drawn.table, drawn.sense, drawn.objective, drawn.pins};
    const Summary exact = solve(problem).summary;
    const Result result = solve(problem, {problem.objective == Objective::sum ? "sda" : "dsa"});
    ASSERT_EQ(result.summary.bound, exact.objective);
    if (!exact.objective) continue;
    ASSERT_TRUE(evaluate(problem, result.plan).valid());
    if (result.summary.objective != exact.objective) {
      ASSERT_EQ(result.summary.status, Status::feasible);
      ++missed;
    }
    dead_ends += static_cast<int>(result.trace.size());
  }
  EXPECT_GT(missed, 0);
  EXPECT_GT(dead_ends, 0);
}

TEST(MatchOptions, CapacitiesAgreeWithCopiedRows) {
  for (int seed = 0; seed < 48; ++seed) {
    Random random(seed);
    const Index agents = 2 + random.below(8);
    const Index tasks = 150;
    std::vector<double> cells(agents * tasks);
    for (Index k = 0; k < agents * tasks; ++k)
      cells[k] = random.chance(seed % 4 == 0 ? 0.7 : 0.2)
                     ? kInfinity
                     : random.below(100) + 10 * static_cast<Index>(k / tasks);
    Problem problem{.table = PairTable::matrix(agents, tasks, cells), .partial = true};
    if (seed % 2 == 1) problem.objective = Objective::bottleneck;
    std::vector<double> copies;
    for (Index agent = 0; agent < agents; ++agent) {
      problem.capacities.push_back(random.below((2 + seed % 3) * tasks / agents));
      for (Index copy = 0; copy < problem.capacities.back(); ++copy)
        copies.insert(copies.end(), cells.begin() + agent * tasks, cells.begin() + (agent + 1) * tasks);
    }
    const Problem copied{.table = PairTable::matrix(static_cast<Index>(copies.size()) / tasks, tasks, copies),
                         .objective = problem.objective,
                         .partial = true};
    expect_same_merit({problem.table, Sense::minimize, problem.objective}, solve(problem).plan,
                      solve(problem, {}, {}, {3}).plan);
    EXPECT_EQ(objective_of(problem), objective_of(copied)) << seed;
  }
}

TEST(MatchOptions, TasksThatNeedSeveralAgentsLeaveNoBetterExchange) {
  for (int seed = 0; seed < 20; ++seed) {
    Random random(seed);
    std::vector<std::int64_t> cells(std::size_t{5} * 120);
    std::ranges::generate(cells, [&] { return random.below(1000); });
    Problem problem{.table = PairTable::matrix(5, 120, cells), .capacities = {20, 40, 60, 80, 100}};
    for (Index task = 0; task < 120; ++task) problem.needs.push_back(1 + random.below(3));
    // Ranking searches every cycle afresh, on a smaller table, so a better plan would come out ahead.
    const Result ranked = solve(problem, {}, {}, {4});
    EXPECT_EQ(ranked.summary.objective, solve(problem).summary.objective);
    EXPECT_TRUE(std::ranges::is_sorted(ranked.best, std::less(), &RankedPlan::objective));
  }
}

TEST(MatchOptions, PointsAgreeWithTheirMatrix) {
  for (int seed = 0; seed < 48; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Index dimensions = seed % 3 == 0 ? 2 : 1 + random.below(4);
    std::vector<double> from(dimensions * (150 + random.below(100)));
    std::vector<double> to(seed % 2 == 0 ? from.size() : dimensions * (150 + random.below(100)));
    for (auto* side : {&from, &to})
      std::ranges::generate(*side, [&] { return seed % 5 == 0 ? random.below(4) : random.uniform(-80, 80); });
    Problem problem{
        seed % 3 == 0 ? PairTable::great_circles(from, to) : PairTable::distances(from, to, dimensions),
        seed % 7 == 0 ? Sense::maximize : Sense::minimize,
        seed % 4 == 1 ? Objective::bottleneck : Objective::sum};
    if (seed % 8 == 2) problem.cost_limit = 12;
    std::vector<double> cells;
    for_cells(problem.table, [&](Index, Index, double cell) { cells.push_back(cell); });
    Problem stored = problem;
    stored.table = PairTable::matrix(problem.table.agents(), problem.table.tasks(), cells);
    expect_same_merit(problem, solve(problem).plan, solve(stored).plan);
  }
}

TEST(MatchOptions, AQuarterOfTheEquatorIsTenThousandKilometres) {
  EXPECT_NEAR(PairTable::great_circles({0, 170}, {0, -100}).value(0, 0)->to_double(), 10'007.6, 0.1);
  EXPECT_THROW(PairTable::great_circles({91, 0}, {0, 0}), InputError);
  EXPECT_THROW(PairTable::distances({0, kInfinity}, {0, 0}, 2), InputError);
}

}  // namespace
}  // namespace allotter::match
