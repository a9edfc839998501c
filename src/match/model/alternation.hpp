#pragma once

#include <optional>
#include <string>

#include "allotter/match.hpp"

/// What the alternating paths from a plan's open places tell.
namespace allotter::match {

/// A task that gains an agent in some plan with one more pair. By Berge's theorem, there is none exactly
/// if the plan is a largest one. The plan must have no conflict. No solver uses this, so it checks them.
std::optional<Index> task_that_could_gain(const Problem& problem, const Plan& plan);

/// Why a largest plan leaves places open on the side that has to be filled, in the user's names.
std::string explain_open_places(const Problem& problem, const Plan& largest);

}  // namespace allotter::match
