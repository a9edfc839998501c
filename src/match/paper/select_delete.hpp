#pragma once

#include "allotter/match.hpp"
#include "core/run/run.hpp"

namespace allotter::match {

/// Sang-Un Lee's select-delete method for the sum, and delete-select method for the bottleneck, from
/// "Polynomial Time Algorithm for Worker Assignment Problem". The first marks the two best cells of each row
/// and column, and the second marks all. Then a row or column with one marked cell is assigned it, and
/// failing that the worst marked cell is unmarked. On a rectangle only the smaller side's lines force a cell.
///
/// Returns the pins and the pairs selected, which are a whole plan unless it met a dead end or the run
/// stopped.
Plan select_delete(const Problem& problem, bool trace_all, std::vector<TraceStep>& trace, Run& run);

}  // namespace allotter::match
