#pragma once

#include <atomic>
#include <vector>

#include "match/costs/dense_costs.hpp"
#include "match/proof/certificate.hpp"

namespace allotter::match {

/// Prices whose sums are not rounded. A column's is at most 0.
struct BasePrices {
  /// The certificate's prices, with each column's raised by up to `margin`. A column that the optimum may
  /// leave unmatched then has the price 0, so that the residuals have the same optimum as the costs.
  BasePrices(const Certificate& certificate, double margin);

  std::vector<double> of_rows;
  std::vector<double> of_columns;
  /// By column, the certificate's price less this one.
  std::vector<double> remainder;
};

/// The costs less their base prices. The pairs that compete within rounding error of the costs have
/// residuals near 0, where doubles can tell them apart.
class Residuals final : public DenseCosts {
 public:
  /// A residual over `limit` counts as forbidden. It refers to the costs and the prices.
  Residuals(const DenseCosts& costs, const BasePrices& base, double limit)
      : DenseCosts(costs.rows(), costs.columns()), costs_(costs), base_(base), limit_(limit) {}

  [[nodiscard]] std::unique_ptr<RowScan> scan() const override { return whole_row_scan(*this); }
  const double* row(Index index, double* room) const override;
  [[nodiscard]] double at(Index row, Index column) const override;

  /// From now on, each row that is read is checked for a rounded residual of at most `limit`.
  void watch_rounding(double limit) { watched_ = limit; }
  [[nodiscard]] bool met_rounding() const { return met_rounding_; }

 private:
  const DenseCosts& costs_;
  const BasePrices& base_;
  double limit_;
  double watched_ = -kInfinity;
  mutable std::atomic<bool> met_rounding_ = false;
};

}  // namespace allotter::match
