#pragma once

#include <optional>
#include <vector>

#include "core/numbers/exact_sum.hpp"
#include "match/model/rules.hpp"

namespace allotter::match {

/// A set of pairs scored with no rounding, whether or not it is a whole plan.
struct Score {
  /// It includes `unmatched_cost` for each agent and task with no pair.
  ExactSum sum;
  std::optional<Number> worst;
  std::size_t pairs = 0;
  /// 0 unless the problem asks for balance.
  std::int64_t squares = 0;
  /// Empty unless the objective is lexicographic.
  std::vector<Number> worst_first;
  bool has_forbidden_pair = false;

  [[nodiscard]] Number objective(const Problem& problem) const {
    return problem.objective == Objective::sum ? sum.value() : worst.value_or(0);
  }
};

Score score(const Problem& problem, const Plan& pairs);

/// Whether `a` is strictly better, by the aims in order: most pairs, balance, objective, and then the sum.
bool is_better(const Problem& problem, const Score& a, const Score& b);

/// As `evaluate`, for a problem that has been validated.
Evaluation evaluate_validated(const Problem& problem, const Plan& plan);

}  // namespace allotter::match
