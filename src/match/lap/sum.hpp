#pragma once

#include "core/run/run.hpp"
#include "match/model/outcome.hpp"
#include "match/model/window.hpp"

namespace allotter::match {

/// The least sum of Distances, a SparseMatrix or a Matrix with contiguous rows, with no more rows than
/// columns. It searches in doubles, verifies the prices against every cell, and settles what rounding leaves
/// open in exact arithmetic. If the run stops, it returns a greedy completion and a bound.
template <class M>
Outcome solve_sum(const M& matrix, const Window<typename M::Value>& window, Run& run,
                  Precision precision = Precision::exact);

}  // namespace allotter::match
