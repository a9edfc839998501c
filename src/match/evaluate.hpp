#pragma once

#include <optional>
#include <vector>

#include "allotter/match.hpp"
#include "core/exact_sum.hpp"

namespace allotter::match {

/// A set of pairs scored with no rounding, whether or not it is a whole plan.
struct Score {
  ExactSum sum;
  std::optional<Number> worst;
  bool has_forbidden_pair = false;
  /// Forbidden pairs, and agents or tasks that are used twice.
  std::vector<Violation> conflicts;
};

Score score(const Problem& problem, const Plan& pairs);

/// Throws InputError, naming the first cell that is NaN, or minus infinity when minimising.
void require_valid_cells(const Problem& problem);

}  // namespace allotter::match
