#pragma once

#include <optional>
#include <vector>

#include "match/costs/dense_costs.hpp"
#include "match/search/market.hpp"

namespace allotter::match {

/// The columns of a very wide problem that matter. Of a row's best n + 1 columns the n rows leave one free,
/// so no row needs a worse one, and prices that hold for these columns hold for all.
class Narrowing {
 public:
  static bool may_pay(const DenseCosts& costs) { return costs.columns() / 4 >= costs.rows(); }

  /// Nothing unless half of the columns can go. Throws InvalidCell.
  static std::optional<Narrowing> of(const DenseCosts& costs);

  [[nodiscard]] Matrix<double> matrix() const;

  /// Makes `wide` the market of all columns, from that of the kept ones.
  void widen(Market<double> narrow, Market<double>& wide) const;

 private:
  Index rows_ = 0;
  std::vector<Index> columns_;
  std::vector<double> cells_;
};

}  // namespace allotter::match
