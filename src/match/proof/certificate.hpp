#pragma once

#include <cstdint>
#include <vector>

#include "match/model/outcome.hpp"
#include "match/search/market.hpp"

namespace allotter::match {

/// The prices of a full matching found in doubles, and what they can prove in spite of rounding.
///
/// A pair's slack is its cost less its row's and its column's price. If all sums of prices are exact, no
/// negative slack is a proof. Otherwise a better plan could hide in the rounding, but only among pairs
/// of very small slack, the suspects. If these form no alternating cycle, the plan is the only optimum.
class Certificate {
 public:
  /// With `whole`, the prices are rounded down, which keeps them valid for whole costs.
  Certificate(const Market<double>& market, bool whole);

  std::vector<double> row_price;
  std::vector<double> column_price;

  /// The largest that a sum of a row's and a column's price can be.
  [[nodiscard]] double magnitude() const { return magnitude_; }
  [[nodiscard]] bool sums_are_exact() const { return sums_are_exact_; }

  /// The slack that a pair of a better plan, or of a tight pair under exact prices, can have at most,
  /// given the least slack that was computed.
  [[nodiscard]] double suspect_limit(double least_slack) const;
  /// A guess at the least slack, to gather suspects with before it is known.
  [[nodiscard]] double usual_least_slack() const { return -4 * rounding(); }

  /// Whether the matching is the only one among the suspects, which are given as compressed rows.
  [[nodiscard]] bool is_unique(const std::vector<std::size_t>& start, const std::vector<Index>& suspects,
                               double limit) const;

  [[nodiscard]] Outcome optimal_outcome() const;

 private:
  /// A limit on the error of one computed slack near 0, the rounding of a large integer cost included.
  [[nodiscard]] double rounding() const { return magnitude_ * 0x1p-51; }

  const Market<double>& market_;
  bool whole_;
  double magnitude_ = 0;
  bool sums_are_exact_ = true;
};

}  // namespace allotter::match
