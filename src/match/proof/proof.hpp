#pragma once

#include <functional>
#include <span>

#include "core/numbers/wide_integer.hpp"
#include "match/search/search.hpp"

/// Turns a full matching that is best to within rounding into the exact optimum, with dual prices that prove
/// it by complementary slackness. One pass checks the prices against every cell, and gathers the near-tight
/// pairs, which rounding leaves in doubt. Those are solved again in exact integers. Where ties make them
/// many, a second search in doubles comes first, over the residuals: the costs less their prices.
namespace allotter::match {

/// The costs, as far as a proof needs them. It is no template, so that the proof is compiled once.
struct ProofCosts {
  std::size_t cells;
  /// Whether the cells are integers, whose prices must be integers too.
  bool is_whole;
  std::function<Dyadic(Index row, Index column)> exact;
  /// Null for a list of pairs, which has `scan_list`.
  const DenseCosts* dense = nullptr;
  std::function<std::unique_ptr<RowScan>()> scan_list = {};

  [[nodiscard]] std::unique_ptr<RowScan> scan() const {
    return dense != nullptr ? dense->scan() : scan_list();
  }
};

/// `state` must be a full matching. `lists` may be null. If the run stops, the outcome is not optimal.
Outcome prove(const ProofCosts& costs, const PrimalDual<double>& state, const Shortlists* lists, Run& run);

/// The same with no start, for costs so large that doubles cannot add them. A full matching must exist.
Outcome solve_in_integers(const ProofCosts& costs, Index rows, Index columns, Run& run);

/// The least sum of `costs`, by shortest augmenting paths in integers wide enough that nothing is rounded. It
/// starts from any `held` and any `price`, plus `base` unless that is empty, and is quick if they are nearly
/// right. A full matching must exist. With `is_whole`, the costs and the prices must be integers.
Outcome finish_exactly(const SparseMatrix<Dyadic>& costs, bool is_whole, const std::vector<double>& price,
                       std::span<const double> base, const std::vector<Index>& held, Run& run);

}  // namespace allotter::match
