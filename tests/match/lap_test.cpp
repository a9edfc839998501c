#include "match/lap/drop_in.hpp"

#include <gtest/gtest.h>

#include "allotter/match.hpp"
#include "core/numbers/random.hpp"
#include "support/every_target.hpp"

namespace allotter::match {
namespace {

class Lap : public EveryTarget {};
ON_EVERY_TARGET(Lap);

/// Quarters, so that sums are exact.
std::vector<double> quarters_or_infinity(Index count, Random& random) {
  const Index spread = 1 << random.below(10);
  const double forbidden = random.chance(0.5) ? 0 : random.uniform();
  std::vector<double> cells(count);
  for (double& cell : cells) cell = random.chance(forbidden) ? kInfinity : random.below(spread) / 4.0 - 3;
  return cells;
}

TEST_P(Lap, AgreesWithTheCertifiedSolver) {
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    Random random(seed);
    const Index rows = random.below(24);
    const Index columns = random.chance(0.4) ? rows : random.below(24);
    const Sense sense = random.chance(0.5) ? Sense::minimize : Sense::maximize;
    const double cost_cap = sense == Sense::minimize && random.chance(0.3) ? random.below(9) : kInfinity;
    std::vector<double> cells = quarters_or_infinity(rows * columns, random);
    std::vector<double> capped = cells;
    for (double& cell : capped) cell = std::min(cell, cost_cap);
    if (sense == Sense::maximize) std::ranges::replace(cells, kInfinity, -kInfinity);
    const Problem problem{.table = PairTable::matrix(rows, columns, capped), .sense = sense, .partial = true};
    const Result best = solve(problem);

    std::vector<Index> column_of(rows);
    const LapEnding ending =
        solve_lap<double>({cells.data(), rows, columns, columns}, {sense, cost_cap}, column_of);
    Plan plan;
    for (Index row = 0; row < rows; ++row) {
      if (column_of[row] != kNone) plan.push_back({row, column_of[row]});
    }
    SCOPED_TRACE(seed);
    EXPECT_EQ(ending,
              std::ssize(best.plan) < std::min(rows, columns) ? LapEnding::partial : LapEnding::solved);
    EXPECT_EQ(plan.size(), best.plan.size());
    EXPECT_TRUE(evaluate(problem, plan).valid());
    EXPECT_EQ(evaluate(problem, plan).objective, best.summary.objective);
  }
}

TEST_P(Lap, SmallCostsCountBesideAHugeOneThatMustBePaid) {
  const std::vector<double> cells{4, 1, 1e18, 3, 2, 1e18, 9, 9, 1e18};
  std::vector<Index> column_of(3);
  EXPECT_EQ(solve_lap<double>({cells.data(), 3, 3, 3}, {}, column_of), LapEnding::solved);
  EXPECT_EQ(column_of, (std::vector<Index>{1, 0, 2}));
}

}  // namespace
}  // namespace allotter::match
