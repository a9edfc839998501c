#pragma once

#include <optional>
#include <vector>

#include "allotter/match.hpp"
#include "core/numbers/exact_sum.hpp"

namespace allotter::match {

/// A set of pairs scored with no rounding, whether or not it is a whole plan.
struct Score {
  /// With the cost of all who stay out.
  ExactSum sum;
  std::optional<Number> worst;
  std::size_t pairs = 0;
  /// 0 unless the problem asks for balance.
  std::int64_t squares = 0;
  /// Empty unless the objective is lexicographic.
  std::vector<Number> worst_first;
  bool has_forbidden_pair = false;
  /// Pairs that are not allowed, and agents or tasks that are used too often.
  std::vector<Violation> conflicts;
};

Score score(const Problem& problem, const Plan& pairs);

/// Whether one score is strictly better than another.
bool is_better(const Problem& problem, const Score& a, const Score& b);

/// As `evaluate`, but it does not ask whether a partial plan could be larger where that takes a solve.
Evaluation evaluate_quickly(const Problem& problem, const Plan& plan);

/// By agent and by task, the places that a plan leaves open. They are negative where it has too many.
struct Vacancies {
  std::vector<Index> of_agents;
  std::vector<Index> of_tasks;
};

Vacancies vacancies_of(const Problem& problem, const Plan& plan);

/// Adds a violation for each pin that the plan lacks.
void list_dropped_pins(const PairTable& table, const Plan& pins, Plan plan,
                       std::vector<Violation>& violations);

}  // namespace allotter::match
