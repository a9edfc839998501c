#pragma once

#include "allotter/teams.hpp"
#include "core/base/lists.hpp"

namespace allotter::teams {

/// The groups in order of first appearance. With a team size, all agents are one group with no name.
struct Grouping {
  std::vector<std::string> names;
  std::vector<Index> of_agent;
  /// The members that a team has from each group.
  Index share = 1;
};

/// Throws InputError if the problem's parts do not fit.
Grouping grouping_of(const Problem& problem);

/// Throws InputError on a value that is NaN or too large.
void require_valid_values(const Problem& problem);

}  // namespace allotter::teams
