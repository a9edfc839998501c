#pragma once

#include "teams/model/problem.hpp"

namespace allotter::teams {

/// By task, with no rounding until the end. Forbidden pairs count as 0.
std::vector<Number> totals_of(const Problem& problem, const Plan& plan);

/// The rules that a plan breaks. Unless `must_be_complete`, teams may be short.
std::vector<Violation> violations_of(const Problem& problem, const Plan& plan, bool must_be_complete);

}  // namespace allotter::teams
