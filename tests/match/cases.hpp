#pragma once

#include <gtest/gtest.h>

#include <vector>

#include "allotter/match.hpp"
#include "core/pairs/pair_storage.hpp"

namespace allotter::match {

template <class T = double>
PairTable table_of(const std::vector<std::vector<T>>& rows) {
  std::vector<T> cells;
  for (const auto& row : rows) cells.insert(cells.end(), row.begin(), row.end());
  return PairTable::matrix(static_cast<Index>(rows.size()), static_cast<Index>(rows[0].size()), cells);
}

inline std::string objective_of(const Problem& problem) {
  const Result result = solve(problem);
  EXPECT_EQ(result.summary.status, Status::optimal);
  return result.summary.objective.value_or(kInfinity).to_string();
}

/// Checks the prices against every pair: exactly for integers, and to rounding otherwise.
inline void expect_prices_prove(const Problem& problem, const Result& result) {
  const PairTable& table = problem.table;
  ASSERT_EQ(result.agent_prices.size(), table.agents());
  ASSERT_EQ(result.task_prices.size(), table.tasks());
  const int sign = problem.sense == Sense::minimize ? 1 : -1;
  double scale = 0;
  for (const auto* prices : {&result.agent_prices, &result.task_prices}) {
    for (const Number& price : *prices) scale = std::max(scale, std::abs(price.to_double()));
  }
  std::vector<Index> task_of(table.agents(), kNone);
  std::vector<bool> taken(table.tasks());
  for (const auto& [agent, task] : result.plan) {
    task_of[agent] = task;
    taken[task] = true;
  }
  for (Index agent = 0; agent < table.agents(); ++agent) {
    const Number& own = result.agent_prices[agent];
    for (Index task = 0; task < table.tasks(); ++task) {
      const auto value = table.value(agent, task);
      if (!value) continue;
      const Number& other = result.task_prices[task];
      const bool exact = value->is_integer();
      const long double slack =
          exact ? static_cast<long double>(value->integer() - own.integer() - other.integer())
                : static_cast<long double>(value->to_double()) - own.to_double() - other.to_double();
      const double tolerance = exact ? 0 : scale * 1e-13;
      if (sign * slack < -tolerance || (task_of[agent] == task && sign * slack > tolerance)) {
        FAIL() << "agent " << agent << ", task " << task << " has slack " << slack;
      }
    }
  }
  if (table.agents() == table.tasks()) return;
  const bool wide = table.agents() < table.tasks();
  for (Index k = 0; k < std::max(table.agents(), table.tasks()); ++k) {
    const double price = (wide ? result.task_prices : result.agent_prices)[k].to_double();
    const bool used = wide ? taken[k] : task_of[k] != kNone;
    ASSERT_TRUE(used ? sign * price <= 0 : price == 0) << "the larger side's price " << k << " is " << price;
  }
}

}  // namespace allotter::match
