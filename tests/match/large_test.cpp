// Sizes past brute force, where the vector loops, the shortlists and the auction do their work. A sum is
// judged by its prices, and a bottleneck by a plain augmenting search.

#include <cmath>
#include <functional>

#include "allotter/error.hpp"
#include "core/numbers/random.hpp"
#include "match/cases.hpp"
#include "support/every_target.hpp"

namespace allotter::match {
namespace {

constexpr int kFamilies = 8;

template <class T>
PairTable draw_table(Random& random, int family, Index agents, Index tasks) {
  std::vector<double> x(agents + tasks);
  std::vector<double> y(x.size());
  for (auto* axis : {&x, &y}) std::ranges::generate(*axis, [&] { return random.uniform(); });
  const auto draw = [&](Index a, Index t) -> double {
    const Index b = agents + t;
    switch (family) {
      case 0:
        return 1e6 * random.uniform();
      case 1:
        return random.below(30);
      case 2:
        return 1e4 * std::hypot(x[a] - x[b], y[a] - y[b]);
      case 3:
        return (a + 1.0) * (t + 1);
      case 4:
        return 1e5 * (x[a] * x[b] + y[a] * y[b]);
      case 5:
        return 0.1 * std::floor(50 * x[a]) + 0.1 * std::floor(50 * x[b]) + 0.1 * random.below(2);
      case 6:
        return a % 7 == 0 && t > 2 ? 1e18 : 100 * random.uniform();
      default:
        return std::floor(6 * std::abs(x[a] - x[b]));
    }
  };
  const bool as_list = random.chance(0.3);
  const double forbidden =
      (as_list || !std::is_integral_v<T>) && random.chance(0.5) ? random.uniform(0.3, 0.97) : 0;
  std::vector<T> cells;
  std::vector<PairEntry<T>> entries;
  for (Index a = 0; a < agents; ++a) {
    for (Index t = 0; t < tasks; ++t) {
      const bool allowed = !random.chance(forbidden);
      cells.push_back(allowed ? static_cast<T>(draw(a, t)) : std::numeric_limits<T>::infinity());
      if (allowed) entries.push_back({a, t, cells.back()});
    }
  }
  return as_list ? PairTable::list(agents, tasks, entries) : PairTable::matrix(agents, tasks, cells);
}

bool has_full_matching(const PairTable& table, const std::function<bool(const Number&)>& allows) {
  std::vector<std::vector<Index>> choices(table.agents());
  for (Index agent = 0; agent < table.agents(); ++agent) {
    for (Index task = 0; task < table.tasks(); ++task) {
      if (const auto value = table.value(agent, task); value && allows(*value))
        choices[agent].push_back(task);
    }
  }
  std::vector<Index> owner(table.tasks(), kNone);
  std::vector<Index> seen(table.tasks(), kNone);
  const std::function<bool(Index, Index)> place = [&](Index agent, Index root) {
    return std::ranges::any_of(choices[agent], [&](Index task) {
      if (std::exchange(seen[task], root) == root || (owner[task] != kNone && !place(owner[task], root)))
        return false;
      owner[task] = agent;
      return true;
    });
  };
  Index matched = 0;
  for (Index agent = 0; agent < table.agents(); ++agent) matched += static_cast<Index>(place(agent, agent));
  return matched == std::min(table.agents(), table.tasks());
}

template <class T>
void check_family(std::uint64_t seed) {
  SCOPED_TRACE(seed);
  Random random(seed);
  const Index agents = 30 + random.below(160);
  const Index tasks = random.chance(0.5) ? agents : agents + random.below(50) - 25;
  Problem problem{draw_table<T>(random, static_cast<int>(seed % kFamilies), agents, tasks),
                  random.chance(0.7) ? Sense::minimize : Sense::maximize};
  const Result by_sum = solve(problem);
  if (by_sum.summary.status == Status::infeasible) {
    EXPECT_FALSE(has_full_matching(problem.table, [](const Number&) { return true; }));
    return;
  }
  expect_prices_prove(problem, by_sum);

  Options cut_short;
  cut_short.work_limit = random.below(20 * agents);
  const Summary early = solve(problem, cut_short).summary;
  const auto better = [&](const auto& a, const auto& b) {
    return problem.sense == Sense::minimize ? a < b : b < a;
  };
  ASSERT_TRUE(early.bound && early.objective);
  EXPECT_FALSE(better(by_sum.summary.objective, early.bound));

  problem.objective = Objective::bottleneck;
  const Summary worst = solve(problem).summary;
  ASSERT_EQ(worst.status, Status::optimal);
  EXPECT_FALSE(
      has_full_matching(problem.table, [&](const Number& value) { return better(value, worst.objective); }));
}

using LargeMatch = EveryTarget;

TEST_P(LargeMatch, Doubles) {
  for (int seed = 0; seed < 5 * kFamilies; ++seed) check_family<double>(seed);
}

TEST_P(LargeMatch, Floats) {
  for (int seed = 100; seed < 100 + 2 * kFamilies; ++seed) check_family<float>(seed);
}

TEST_P(LargeMatch, Integers) {
  for (int seed = 200; seed < 200 + 3 * kFamilies; ++seed) check_family<std::int64_t>(seed);
}

TEST_P(LargeMatch, NanIsFoundInEveryColumn) {
  constexpr Index kSize = 70;
  for (const Objective objective : {Objective::sum, Objective::bottleneck}) {
    for (Index task = 0; task < kSize; ++task) {
      std::vector<float> cells(std::size_t{3} * kSize, 1);
      cells[kSize + task] = std::nanf("");
      EXPECT_THROW(solve({PairTable::matrix(3, kSize, cells), Sense::minimize, objective}), InputError);
    }
  }
}

ON_EVERY_TARGET(LargeMatch);

TEST(ThreadedMatch, GivesThePlanOfOneThread) {
  Random random(7);
  std::vector<double> cells(std::size_t{1200} * 1200);
  std::ranges::generate(cells, [&] { return 0.1 * random.below(3000); });
  for (const Objective objective : {Objective::sum, Objective::bottleneck}) {
    const Problem problem{PairTable::matrix(1200, 1200, cells), Sense::minimize, objective};
    Options options;
    options.threads = 1;
    const Plan alone = solve(problem, options).plan;
    options.threads = 3;
    EXPECT_EQ(solve(problem, options).plan, alone);
  }
}

}  // namespace
}  // namespace allotter::match
