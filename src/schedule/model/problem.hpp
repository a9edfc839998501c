#pragma once

#include <algorithm>
#include <cmath>

#include "allotter/schedule.hpp"
#include "core/base/lists.hpp"

namespace allotter::schedule {

/// How far a workload may pass its limits.
inline constexpr double kTolerance = 1e-5;

/// The scenarios of all periods together. The largest public instances have under 300,000.
inline constexpr std::int64_t kMostScenarios = 100'000'000;

/// Keeps every sum of periods within an Index.
inline constexpr Index kLongestLag = 100'000'000;

/// Small enough that no sum or square of such numbers overflows.
inline bool is_usable(double number) { return std::abs(number) <= kLargestNumber; }

/// "3", or its date.
inline std::string period_name(const Problem& problem, Index period) {
  return problem.date_of ? problem.date_of(period) : std::to_string(period + 1LL);
}

/// "in period 3", or "on 2027-03-15".
inline std::string in_period(const Problem& problem, Index period) {
  return (problem.date_of ? "on " : "in period ") + period_name(problem, period);
}

inline bool has_risks(const Problem& problem) { return std::ranges::any_of(problem.jobs, &Job::profiles); }

/// Throws InputError if the problem's parts do not fit together, or the plan names a job that does not exist.
void validate(const Problem& problem, const Plan& plan = {});

}  // namespace allotter::schedule
