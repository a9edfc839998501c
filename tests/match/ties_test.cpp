// Costs full of ties and near-ties, at sizes that reach every search. The judge is a textbook shortest-path
// solver in exact arithmetic, so a plan that is one rounding error from the best fails.

#include <cmath>
#include <map>
#include <optional>

#include "allotter/error.hpp"
#include "core/numbers/random.hpp"
#include "core/numbers/wide_integer.hpp"
#include "match/cases.hpp"
#include "match/lap/lap.hpp"
#include "support/every_target.hpp"
#include "support/soak.hpp"

namespace allotter::match {
namespace {

using Exact = WideInteger<4>;
constexpr int kExactUnit = -160;

std::optional<Exact> exact_cost(const Problem& problem, Index agent, Index task) {
  const auto value = problem.table.value(agent, task);
  if (!value) return std::nullopt;
  const Exact cost(
      value->is_integer() ? Dyadic(static_cast<std::int64_t>(value->integer())) : Dyadic(value->to_double()),
      kExactUnit);
  return problem.sense == Sense::minimize ? cost : -cost;
}

Exact exact_sum(const Problem& problem, const Plan& plan) {
  Exact sum;
  for (const auto& [agent, task] : plan) sum += exact_cost(problem, agent, task).value();
  return sum;
}

std::optional<Exact> textbook_optimum(const Problem& problem) {
  const Index rows = problem.table.agents();
  const Index columns = problem.table.tasks();
  const Exact far(Dyadic(std::int64_t{1}), -250);
  std::vector<std::optional<Exact>> cells;
  cells.reserve(rows * columns);
  for (Index k = 0; k < rows * columns; ++k) cells.push_back(exact_cost(problem, k / columns, k % columns));
  std::vector<Exact> row_price(rows);
  std::vector<Exact> price(columns + 1);
  std::vector<Index> owner(columns + 1, kNone);
  std::vector<Index> from(columns);
  for (Index root = 0; root < rows; ++root) {
    std::vector<Exact> slack(columns, far);
    std::vector<bool> is_done(columns + 1);
    Index at = columns;
    for (owner[at] = root; owner[at] != kNone;) {
      is_done[at] = true;
      Index next = kNone;
      for (Index column = 0; column < columns; ++column) {
        if (is_done[column]) continue;
        const auto& cell = cells[owner[at] * columns + column];
        if (cell && *cell - row_price[owner[at]] - price[column] < slack[column]) {
          slack[column] = *cell - row_price[owner[at]] - price[column];
          from[column] = at;
        }
        if (slack[column] < (next == kNone ? far : slack[next])) next = column;
      }
      if (next == kNone) return std::nullopt;
      const Exact step = slack[next];
      for (Index column = 0; column <= columns; ++column) {
        if (is_done[column]) {
          row_price[owner[column]] += step;
          price[column] -= step;
        } else if (slack[column] < far) {
          slack[column] -= step;
        }
      }
      at = next;
    }
    for (; at != columns; at = from[at]) owner[at] = owner[from[at]];
  }
  return -price[columns];
}

double draw_tied_cost(Random& random, int family, std::array<double, 2> a, std::array<double, 2> b) {
  switch (family) {
    case 0:
      return std::abs(3 * a[0] - 3 * b[0] - 0.7);
    case 1:
      return std::abs(a[0] - b[0] - 0.3) + std::abs(a[1] - b[1] - 0.3);
    case 2:
      return std::round(5000 * (a[0] + b[0])) / 100;
    case 3:
      return std::fmod(24 * b[0] - 7 * a[0] + 24, 24);
    case 4:
      return random.below(4);
    case 5:
      return std::floor(100 * a[0]) * std::floor(100 * b[0]) * 0.1;
    case 6:
      return 1e9 + std::abs(a[0] - b[0]);
    case 7:
      return 1e-12 * (a[0] + b[0] + 1e-15 * random.below(8));
    default:
      return std::hypot(a[0] - b[0], a[1] - b[1]);
  }
}

/// No more agents than tasks.
template <class T>
Problem draw_tied_problem(std::uint64_t seed) {
  Random random(seed);
  const bool is_very_wide = random.chance(0.15);
  const Index agents = is_very_wide ? 10 + random.below(30) : 20 + random.below(110);
  const Index tasks =
      is_very_wide ? 15 * agents : agents + (random.chance(0.5) ? 0 : random.below(agents / 3));
  const Sense sense = random.chance(0.75) ? Sense::minimize : Sense::maximize;
  const double sign = sense == Sense::minimize ? 1 : -1;
  const auto kinds = [&](Index count) {
    return random.chance(0.25) ? count / (3 + random.below(6)) + 1 : count;
  };
  std::vector<std::array<double, 2>> rows(kinds(agents));
  std::vector<std::array<double, 2>> columns(kinds(tasks));
  for (auto& row : rows) row = {random.uniform() * (is_very_wide ? 0.05 : 1), random.uniform()};
  for (auto& column : columns) column = {random.uniform(), random.uniform()};
  const int family = random.below(9);
  const double scale =
      std::is_integral_v<T> ? random.pick(std::array{10.0, 1e3, family == 6 ? 1e8 : 1e15}) : 1;
  const double stand_in = sign * random.pick(std::array{2.0, 1e5, 1e18, kInfinity});
  const double barred = random.chance(0.5) ? 0 : random.pick(std::array{0.05, 0.5, 0.9, 0.97});
  const bool is_gated = random.chance(0.5);
  std::vector<double> of_kinds;
  for (const auto& row : rows) {
    for (const auto& column : columns) {
      const bool is_barred = is_gated ? std::abs(row[1] - column[1]) > 1 - barred : random.chance(barred);
      of_kinds.push_back(is_barred ? stand_in : scale * draw_tied_cost(random, family, row, column));
    }
  }
  std::vector<T> cells;
  std::vector<PairEntry<T>> entries;
  for (Index agent = 0; agent < agents; ++agent) {
    for (Index task = 0; task < tasks; ++task) {
      const double cost = of_kinds[agent % rows.size() * columns.size() + task % columns.size()];
      cells.push_back(std::isinf(cost) ? std::numeric_limits<T>::infinity() : static_cast<T>(cost));
      if (!std::isinf(cost)) entries.push_back({agent, task, cells.back()});
    }
  }
  const bool as_list = std::isinf(stand_in) && (std::is_integral_v<T> || random.chance(0.5));
  return {as_list ? PairTable::list(agents, tasks, entries) : PairTable::matrix(agents, tasks, cells), sense};
}

template <class T>
void check_against_textbook(std::uint64_t seed) {
  SCOPED_TRACE(seed);
  const Problem problem = draw_tied_problem<T>(seed);
  static std::map<std::uint64_t, std::optional<Exact>> optima;
  if (!optima.contains(seed)) optima[seed] = textbook_optimum(problem);
  const std::optional<Exact> optimum = optima[seed];
  const Result result = solve(problem);
  ASSERT_EQ(result.summary.status, optimum ? Status::optimal : Status::infeasible);
  if (!optimum) return;
  EXPECT_TRUE(exact_sum(problem, result.plan) == *optimum);
  expect_prices_prove(problem, result);

  // What the drop-ins get. A huge cell that had to be used excuses no error in the others.
  const Options options;
  Run run(options, {"auto"});
  const Plan rounded = solve_one_to_one(problem, run, Precision::rounded).plan;
  ASSERT_TRUE(evaluate(problem, rounded).valid());
  double usual = 0;
  for (const auto& [agent, task] : rounded) {
    const double size = std::abs(problem.table.value(agent, task).value().to_double());
    usual += size < 1e17 ? size : 0;
  }
  const double excess = (exact_sum(problem, rounded) - *optimum).to_double(kExactUnit);
  EXPECT_LE(excess, std::is_integral_v<T> ? 0 : usual * 1e-12);

  Options cut_short;
  cut_short.work_limit = Random(seed).below(10 * problem.table.agents());
  const Result early = solve(problem, cut_short);
  expect_no_dropped_bound(early.summary);
  ASSERT_TRUE(evaluate(problem, early.plan).valid());
  if (early.summary.status == Status::optimal) {
    EXPECT_TRUE(exact_sum(problem, early.plan) == *optimum);
  } else if (const auto bound = early.summary.bound) {
    const Number best = result.summary.objective.value();
    EXPECT_FALSE(problem.sense == Sense::minimize ? best < *bound : *bound < best);
  }
}

using SoakTiedMatch = EveryTarget;

TEST_P(SoakTiedMatch, Doubles) {
  for (const auto seed : soak_seeds(100)) check_against_textbook<double>(3 * seed);
}

TEST_P(SoakTiedMatch, Floats) {
  for (const auto seed : soak_seeds(20)) check_against_textbook<float>(3 * seed + 1);
}

TEST_P(SoakTiedMatch, Integers) {
  for (const auto seed : soak_seeds(30)) check_against_textbook<std::int64_t>(3 * seed + 2);
}

TEST_P(SoakTiedMatch, InvalidCellsAreFoundByEverySearch) {
  for (const auto seed : soak_seeds(60)) {
    SCOPED_TRACE(seed);
    const PairTable table = draw_tied_problem<double>(seed).table;
    std::vector<double> cells;
    cells.reserve(table.agents() * table.tasks());
    for (Index k = 0; k < table.agents() * table.tasks(); ++k)
      cells.push_back(table.value(k / table.tasks(), k % table.tasks()).value_or(kInfinity).to_double());
    Random random(seed);
    cells[random.below(static_cast<Index>(cells.size()))] = random.chance(0.5) ? std::nan("") : -kInfinity;
    EXPECT_THROW(solve({PairTable::matrix(table.agents(), table.tasks(), cells)}), InputError);
  }
}

ON_EVERY_TARGET(SoakTiedMatch);

// --best always takes the flow solver, which shares no search with the one-to-one solver.
TEST(SoakTiedPlaces, AgreeWithTheFlowSolver) {
  for (const auto seed : soak_seeds(25)) {
    SCOPED_TRACE(seed);
    Problem problem = draw_tied_problem<double>(seed);
    Random random(seed);
    const bool of_agents = random.chance(0.6);
    auto& places = of_agents ? problem.capacities : problem.needs;
    places.resize(of_agents ? problem.table.agents() : problem.table.tasks());
    std::ranges::generate(places, [&] { return random.below(4); });
    problem.partial = random.chance(0.3);
    const Result by_places = solve(problem);
    const Result by_flow = solve(problem, {}, {}, {.best = 2});
    expect_no_dropped_bound(by_places.summary);
    ASSERT_EQ(by_places.summary.status, by_flow.summary.status);
    EXPECT_TRUE(exact_sum(problem, by_places.plan) == exact_sum(problem, by_flow.plan));
  }
}

TEST(SoakTiedPoints, AgreeWithTheirMatrix) {
  for (const auto seed : soak_seeds(30)) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Index dimensions = 1 + random.below(2);
    const double grid = random.chance(0.5) ? 8 : 1e9;
    const auto cloud = [&](Index count) {
      std::vector<double> coordinates(static_cast<std::size_t>(count) * dimensions);
      std::ranges::generate(coordinates, [&] { return std::floor(grid * random.uniform()) / grid; });
      return coordinates;
    };
    const Index agents = 40 + random.below(100);
    const Index tasks = random.chance(0.5) ? agents : 40 + random.below(100);
    const auto of_agents = cloud(agents);
    Problem points{PairTable::distances(of_agents, cloud(tasks), dimensions),
                   random.chance(0.8) ? Sense::minimize : Sense::maximize};
    if (random.chance(0.6)) points.cost_limit = random.pick(std::array{0.02, 0.125, 0.8});
    std::vector<double> cells;
    cells.reserve(agents * tasks);
    for (Index k = 0; k < agents * tasks; ++k)
      cells.push_back(points.table.value(k / tasks, k % tasks).value().to_double());
    Problem matrix = points;
    matrix.table = PairTable::matrix(agents, tasks, cells);
    const Result result = solve(points);
    const Plan& plan = result.plan;
    expect_no_dropped_bound(result.summary);
    EXPECT_TRUE(evaluate(matrix, plan).valid());
    EXPECT_TRUE(exact_sum(matrix, plan) == exact_sum(matrix, solve(matrix, {}, {}, {.best = 2}).plan));
  }
}

}  // namespace
}  // namespace allotter::match
