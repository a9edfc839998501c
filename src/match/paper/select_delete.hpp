#pragma once

#include "core/run/run.hpp"
#include "match/model/rules.hpp"

/// Sang-Un Lee's select-delete method (SDA) for the sum, and delete-select method (DSA) for the bottleneck,
/// from "Polynomial Time Algorithm for Worker Assignment Problem". The first marks the two best cells of each
/// row and column, and the second marks all. Then a row or column with one marked cell is assigned it, and
/// failing that the worst marked cell is unmarked. On a rectangle only the smaller side's lines force a cell.
/// Both are heuristics, and take the time of a sort of all the pairs.
namespace allotter::match {

inline constexpr RuleSet kPaperRules = kBasicRules.with({Rule::pins, Rule::bottleneck});

/// Returns the pins and the pairs selected, which are a whole plan unless it met a dead end or the run
/// stopped.
Plan select_delete(const Problem& problem, bool trace_all, std::vector<TraceStep>& trace, Run& run);

}  // namespace allotter::match
