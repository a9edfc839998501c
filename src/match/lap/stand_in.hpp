#pragma once

#include <optional>

#include "core/run/run.hpp"
#include "match/model/outcome.hpp"
#include "match/model/window.hpp"

namespace allotter::match {

/// The least sum of a matrix in which one huge value stands in for "forbidden", and no plan can avoid it.
/// Prices as great as that value would drown the other costs. So this takes the best of the largest
/// matchings without it, and pairs the rest at that value. Nothing if the matrix is not of that kind.
///
/// `listed` is the matrix itself, or a sparse one that has all its cells that are better than the stand-in.
template <class T, class Listed>
std::optional<Outcome> solve_around_stand_in(const Matrix<T>& matrix, const Listed& listed,
                                             const Window<T>& window, Run& run, Precision precision);

}  // namespace allotter::match
