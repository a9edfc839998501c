#pragma once

#include <functional>

#include "match/model/rules.hpp"

namespace allotter::match {

/// The rules whose data the lottery reorders.
inline constexpr RuleSet kLotteryRules = kFlowRules.with({Rule::minimums_if_used});

/// Solves the problem with its agents and its tasks in a random order. Whatever the solver does with ties,
/// those who are alike then have equal chances.
Result solve_by_lot(const Problem& problem, std::uint64_t seed,
                    const std::function<Result(const Problem&)>& solver);

}  // namespace allotter::match
