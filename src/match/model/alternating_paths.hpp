#pragma once

#include <optional>
#include <string>

#include "allotter/match.hpp"

/// A breadth-first search along the alternating paths that start at a plan's open places. It reads each
/// allowed pair about once, and shares no code with the solvers, so it can check them.
namespace allotter::match {

/// A task that gains an agent in some plan with one more pair. By Berge's theorem, there is none exactly
/// if the plan is a largest one. It must break no limit or minimum, and the rules must be kFlowRules.
std::optional<Index> task_that_could_gain(const Problem& problem, const Plan& plan);

/// Why a largest plan leaves places open on the side that has to be filled: a set of members that breaks the
/// condition of Hall's theorem, in the user's names. The rules must be kPlainRules.
std::string explain_shortage(const Problem& problem, const Plan& largest);

/// "agent A", or "agents A and B". Past `most` names, the rest are counted.
std::string members_in_words(std::string_view noun, const std::vector<std::string>& names,
                             std::size_t most = 12);

}  // namespace allotter::match
