#pragma once

#include <optional>

#include "core/run/run.hpp"
#include "match/model/outcome.hpp"
#include "match/model/window.hpp"

/// M is Distances, a SparseMatrix, or a Matrix with contiguous rows. It has at least one row, and no more
/// rows than columns. All of these throw InvalidCell.
namespace allotter::match {

/// The least sum. It searches in doubles, and then proves the result. If the run stops, it returns a greedy
/// completion and a bound.
template <class M>
Outcome solve_sum(const M& matrix, const Window<typename M::Value>& window, Run& run,
                  Precision precision = Precision::exact);

/// The best worst pair, and then the least sum within it. Cells are compared in their own type, so nothing is
/// rounded. Nothing is gained by beating `conceded`, the worst pinned pair.
template <class M>
Outcome solve_bottleneck(const M& matrix, const Window<typename M::Value>& window,
                         std::optional<typename M::Value> conceded, Run& run);

/// The least sum of a matrix whose worst value marks the pairs that should not be made. Otherwise nothing.
template <class T>
std::optional<Outcome> solve_if_gated(const Matrix<T>& matrix, const Window<T>& window, Run& run,
                                      Precision precision);

/// The least sum of a matrix with a big M that no plan can avoid. Prices as great as M would round the other
/// costs away. So this takes the best of the maximum matchings without M, and pairs the rest at M. Nothing if
/// the matrix is not of that kind. `listed` is the matrix, or a list that has all its cells better than M.
template <class T, class Listed>
std::optional<Outcome> solve_around_big_m(const Matrix<T>& matrix, const Listed& listed,
                                          const Window<T>& window, Run& run, Precision precision);

}  // namespace allotter::match
