#pragma once

#include <span>
#include <vector>

#include "core/run/run.hpp"
#include "match/model/outcome.hpp"

namespace allotter::match {

/// The least sum over `cells`, in fixed-point arithmetic wide enough that nothing is rounded, checked
/// against its own prices. It starts from any `price` and `held`, and is quick if they are nearly right.
/// Unless `base` is empty, it is added to the prices.
/// A full matching must exist. T is double or std::int64_t; for the latter, prices must be whole.
template <class T>
Outcome finish_exactly(const SparseMatrix<T>& cells, bool negate, const std::vector<double>& price,
                       std::span<const double> base, const std::vector<Index>& held, Run& run);

}  // namespace allotter::match
