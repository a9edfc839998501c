#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>
#include <vector>

#include "match/costs/costs.hpp"
#include "match/costs/row_kernels.hpp"
#include "match/proof/certificate.hpp"

namespace allotter::match {

/// Prices whose sums are not rounded. A column's is at most 0.
struct BasePrices {
  /// The certificate's prices, with each column's raised by up to `margin`. A column that the optimum may
  /// leave unmatched then has the price 0, so that the residuals have the same optimum as the costs.
  BasePrices(const Certificate& certificate, double margin)
      : of_rows(certificate.row_price), of_columns(certificate.column_price), remainder(of_columns.size()) {
    // Any two multiples of this, of the certificate's size, add up exactly.
    const double grid = std::ldexp(1.0, std::max(std::ilogb(certificate.magnitude()), -1000) - 51);
    const auto on_grid = [&](double price) { return std::nearbyint(price / grid) * grid; };
    for (double& price : of_rows) price = on_grid(price);
    for (std::size_t column = 0; column < of_columns.size(); ++column) {
      const double price = on_grid(of_columns[column]);
      of_columns[column] = std::min(on_grid(price + margin), 0.0);
      remainder[column] = price - of_columns[column];
    }
  }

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

  const double* row(Index index, double* buffer) const override {
    const auto& kernels = row_kernels::chosen();
    const row_kernels::PricedRow priced{costs_.row(index, buffer), base_.of_columns.data(), columns()};
    if (watched_ > -kInfinity && !kernels.slacks_are_exact(priced, base_.of_rows[index], watched_))
      met_rounding_ = true;
    kernels.slacks(priced, base_.of_rows[index], limit_, buffer);
    return buffer;
  }

  [[nodiscard]] double at(Index row, Index column) const override {
    const double residual = costs_.at(row, column) - (base_.of_columns[column] + base_.of_rows[row]);
    return residual > limit_ ? kInfinity : residual;
  }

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
