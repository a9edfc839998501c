#include "mip/lp.hpp"

#include <gtest/gtest.h>

#include "core/base/constants.hpp"

namespace allotter::mip {
namespace {

/// Minimises 2x + 3y, where x + y = 4.
class SmallLp : public testing::Test {
 protected:
  SmallLp() {
    for (const double cost : {2, 3}) lp.add_column(cost, {{{0, 1}}});
  }

  /// Every number in these cases is a small whole one, so the simplex method is exact.
  void expect_optimum(double objective, const std::vector<double>& values, const std::vector<double>& duals) {
    ASSERT_TRUE(lp.solve(kFree, pace));
    EXPECT_EQ(lp.objective(), objective);
    EXPECT_EQ(lp.values(), values);
    EXPECT_EQ(lp.duals(), duals);
  }

  Options options;
  allotter::Run run{options, {"auto"}};
  Pace pace{run};
  Lp lp{{4.0}};
};

TEST_F(SmallLp, FollowsNewRowsColumnsAndCosts) {
  expect_optimum(8, {4, 0}, {2});
  EXPECT_EQ(lp.add_row(-kFree, {{{0, 1}}}, 1), 1);
  expect_optimum(11, {1, 3}, {3, -1});
  EXPECT_EQ(lp.add_column(1, {{{0, 1}, {1, 1}}}), 2);
  expect_optimum(10, {0, 3, 1}, {3, -2});
  lp.set_cost(1, 0);
  expect_optimum(0, {0, 4, 0}, {0, 0});
}

TEST_F(SmallLp, RenumbersTheRowsThatRemain) {
  lp.add_row(-kFree, {{{0, 1}}}, 1);
  lp.add_row(-kFree, {{{0, 1}}}, 2);
  expect_optimum(11, {1, 3}, {3, -1, 0});
  EXPECT_FALSE(lp.is_slack(1));
  EXPECT_TRUE(lp.is_slack(2));
  EXPECT_EQ(lp.remove_rows(std::vector<Index>{1}), (std::vector<Index>{0, kNone, 1}));
  expect_optimum(10, {2, 2}, {3, -1});
}

TEST_F(SmallLp, FailsWhereNoValuesKeepTheRows) {
  lp.add_row(5, {{{0, 1}}}, kFree);
  EXPECT_FALSE(lp.solve(kFree, pace));
}

}  // namespace
}  // namespace allotter::mip
