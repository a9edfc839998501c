#pragma once

#include <optional>
#include <string>

#include "core/run/pace.hpp"
#include "schedule/model/model.hpp"

namespace allotter::schedule {

/// Why some job has no start at all, if one has none.
std::optional<std::string> job_without_start(const Model& model);

/// For a problem that is proved infeasible: jobs, limits, precedences and periods that conflict, in the
/// user's names. If time allows, the set is irreducible: none of them can be left out.
std::string explain_conflict(const Problem& problem, Pace& pace);

}  // namespace allotter::schedule
