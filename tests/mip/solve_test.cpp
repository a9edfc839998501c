#include "mip/solve.hpp"

#include <gtest/gtest.h>

#include <numeric>
#include <thread>

#include "core/numbers/random.hpp"

namespace allotter::mip {
namespace {

/// Columns are 0, 1 or 2. A coefficient is a small whole number times a power of two below 2^`span`, so sums
/// are exact.
Model random_program(Random random, int span) {
  const auto draw = [&] {
    const double whole = random.below(11) - 5;
    return std::ldexp(whole, random.below(span));
  };
  Model model;
  model.constant = draw();
  for (Index left = 1 + random.below(6); left > 0; --left) model.add_column(draw(), 0, 2, true);
  for (Index left = 1 + random.below(3); left > 0; --left) {
    std::vector<Term> terms(model.columns());
    for (Index column = 0; column < model.columns(); ++column) terms[column] = {column, draw()};
    const double high = draw();
    model.add_row(random.chance(0.2) ? high : -kFree, terms, high);
  }
  return model;
}

/// The cost of the rounded values, which is infinite if they break a row.
double cost_at(const Model& model, std::vector<double> values) {
  for (double& value : values) value = std::round(value);
  for (Index row = 0; row < model.rows(); ++row) {
    double sum = 0;
    for (const auto& [column, value] : model.terms_of(row)) sum += value * values.at(column);
    if (sum < model.row_low[row] || sum > model.row_high[row]) return kFree;
  }
  return std::inner_product(values.begin(), values.end(), model.costs.begin(), model.constant);
}

double least_cost(const Model& model, std::vector<double> values = {}) {
  if (std::ssize(values) == model.columns()) return cost_at(model, values);
  double least = kFree;
  for (values.push_back(0); values.back() <= 2; ++values.back())
    least = std::min(least, least_cost(model, values));
  return least;
}

Outcome solve_alone(const Model& model, const Request& request) {
  const Options options;
  Run run(options, {"auto"});
  Pace pace(run);
  return solve(model, request, pace);
}

/// A knapsack whose best choice is the last two items, at a cost of -8.
Model small_knapsack() {
  Model model;
  for (const double cost : {-6, -4, -4}) model.add_binary(cost);
  model.add_row(-kFree, std::vector<Term>{{0, 4}, {1, 3}, {2, 3}}, 6);
  return model;
}

TEST(Mip, AgreesWithBruteForce) {
  int infeasible = 0;
  for (std::uint64_t seed = 0; seed < 80; ++seed) {
    SCOPED_TRACE(seed);
    const Model model = random_program(Random(seed), 1);
    const double least = least_cost(model);
    const Outcome outcome = solve_alone(model, {});
    ASSERT_EQ(outcome.ending, least == kFree ? Ending::infeasible : Ending::solved);
    infeasible += static_cast<int>(least == kFree);
    if (least == kFree) continue;
    EXPECT_EQ(cost_at(model, outcome.values), least);
    EXPECT_LE(outcome.bound, least);
    EXPECT_NEAR(outcome.bound, least, 1e-4);
  }
  EXPECT_GT(infeasible, 0);
  EXPECT_LT(infeasible, 40);
}

TEST(Mip, BoundsHoldWhereCoefficientsAreFarApart) {
  for (std::uint64_t seed = 0; seed < 80; ++seed) {
    SCOPED_TRACE(seed);
    const Model model = random_program(Random(seed), 45);
    const double least = least_cost(model);
    const auto check = [&](double bound) { EXPECT_LE(bound, least); };
    const Outcome outcome = solve_alone(model, {.on_bound = check});
    EXPECT_NE(outcome.ending, Ending::stopped);
    check(outcome.ending == Ending::infeasible ? kFree : outcome.bound);
  }
}

TEST(Mip, ReportsEverBetterSolutionsFromTheStartOnTheCallersThread) {
  const Model model = small_knapsack();
  std::vector<double> costs;
  const auto note = [&, caller = std::this_thread::get_id()](const std::vector<double>& values) {
    EXPECT_EQ(std::this_thread::get_id(), caller);
    costs.push_back(cost_at(model, values));
  };
  const Outcome outcome =
      solve_alone(model, {.start = {1, 0, 0}, .trust_start = true, .presolve = false, .on_solution = note});
  ASSERT_FALSE(costs.empty());
  EXPECT_EQ(costs.front(), -6);
  EXPECT_TRUE(std::ranges::is_sorted(costs, std::greater()));
  EXPECT_EQ(costs.back(), -8);
  EXPECT_EQ(cost_at(model, outcome.values), -8);
}

TEST(Mip, ClaimsNothingAfterItsDeadline) {
  const Outcome outcome = solve_alone(small_knapsack(), {.until = 0});
  EXPECT_EQ(outcome.ending, Ending::stopped);
  EXPECT_TRUE(outcome.values.empty());
  EXPECT_EQ(outcome.bound, -kFree);
}

}  // namespace
}  // namespace allotter::mip
