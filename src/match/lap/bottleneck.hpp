#pragma once

#include "core/run/run.hpp"
#include "match/model/outcome.hpp"
#include "match/model/window.hpp"

namespace allotter::match {

/// The best worst pair, and then the least sum within it. The matrix is as for solve_sum, and not empty.
///
/// It starts at the worst of the rows' and columns' best cells, which is often the answer, and otherwise
/// bisects. The matching of the last threshold that failed is kept, so each trial only adds to it.
/// Cells are compared in their own type, so nothing is rounded. Nothing is gained by beating `conceded`,
/// the worst pinned pair.
template <class M>
Outcome solve_bottleneck(const M& matrix, const Window<typename M::Value>& window,
                         std::optional<typename M::Value> conceded, Run& run);

}  // namespace allotter::match
