#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/base/lists.hpp"
#include "core/numbers/wide_integer.hpp"
#include "match/model/outcome.hpp"
#include "match/search/primal_dual.hpp"

namespace allotter::match {

/// The prices of a full matching found in doubles, and what they can prove in spite of rounding.
///
/// A pair's slack is its cost less its row's and its column's price. If all sums of prices are exact and
/// no slack is negative, that is a proof. Otherwise a better plan could hide in the rounding, but only among
/// pairs of very small slack: the near-tight pairs. If these form no alternating cycle, the plan is the only
/// optimum.
class Certificate {
 public:
  /// With `whole`, the prices are rounded down, which keeps them valid for whole costs.
  Certificate(const PrimalDual<double>& state, bool whole)
      : row_price(state.rows()), column_price(state.columns()), state_(state), whole_(whole) {
    const bool square = state.rows() == state.columns();
    const double top = square && state.rows() > 0 ? std::ranges::max(state.price) : state.spare_price;
    int unit = whole ? 0 : std::numeric_limits<double>::max_exponent;
    const auto include = [&](double value, double& largest) {
      largest = std::max(largest, std::abs(value));
      if (value != 0) unit = std::min(unit, Dyadic(value).exponent);
    };
    double largest_column = 0;
    for (Index column = 0; column < state.columns(); ++column) {
      const double price = state.owner[column] < 0 ? 0 : std::min(state.price[column] - top, 0.0);
      column_price[column] = whole ? std::floor(price) : price;
      include(column_price[column], largest_column);
    }
    double largest_row = 0;
    double largest_cost = 0;
    for (Index row = 0; row < state.rows(); ++row) {
      row_price[row] = state.held_cost[row] - column_price[state.held[row]];
      include(row_price[row], largest_row);
      include(state.held_cost[row], largest_cost);
    }
    magnitude_ = std::max(largest_row + largest_column, largest_cost);
    sums_are_exact_ = magnitude_ < std::ldexp(0x1p53, unit);
  }

  std::vector<double> row_price;
  std::vector<double> column_price;

  /// The largest that a sum of a row's and a column's price can be.
  [[nodiscard]] double magnitude() const { return magnitude_; }
  [[nodiscard]] bool sums_are_exact() const { return sums_are_exact_; }

  /// Given the least slack that was computed, the most slack that a pair can have if it is in a better plan,
  /// or would be tight under exact prices.
  [[nodiscard]] double near_tight_limit(double least_slack) const {
    // The plan is at most this much worse than the prices' bound, and exact prices are at most as far away.
    const double gap = state_.rows() * (2 * rounding() - std::min(least_slack, 0.0));
    return 2 * gap + rounding();
  }

  /// A guess at the least slack, to gather near-tight pairs with before it is known.
  [[nodiscard]] double usual_least_slack() const { return -4 * rounding(); }

  /// Whether the matching is the only one among the near-tight pairs, which are given as compressed rows.
  [[nodiscard]] bool is_unique(const std::vector<std::size_t>& start, const std::vector<Index>& near_tight,
                               double limit) const {
    // A topological sort looks for an alternating cycle. A row points to the owner of each of its near-tight
    // columns. One more node owns the unmatched columns, and points to the rows whose column could be left
    // unmatched in their place.
    const Index hub = state_.rows();
    const auto for_successors = [&](Index node, auto visit) {
      if (node < hub) {
        for (std::size_t k = start[node]; k < start[node + 1]; ++k) {
          const Index owner = state_.owner[near_tight[k]];
          if (owner != node) visit(owner < 0 ? hub : owner);
        }
      } else if (state_.columns() > state_.rows()) {
        for (Index row = 0; row < hub; ++row) {
          if (-column_price[state_.held[row]] <= limit) visit(row);
        }
      }
    };
    std::vector<std::size_t> entering(static_cast<std::size_t>(hub) + 1);
    for (Index node = 0; node <= hub; ++node) for_successors(node, [&](Index next) { ++entering[next]; });
    std::vector<Index> order = indices_where(hub + 1, [&](Index node) { return entering[node] == 0; });
    for (std::size_t k = 0; k < order.size(); ++k) {
      for_successors(order[k], [&](Index next) {
        if (--entering[next] == 0) order.push_back(next);
      });
    }
    return order.size() == entering.size();
  }

  [[nodiscard]] Outcome optimal_outcome() const {
    const auto number = [&](double price) {
      return whole_ ? Number(static_cast<std::int64_t>(price)) : Number(price);
    };
    return {Status::optimal, state_.held, {}, mapped(row_price, number), mapped(column_price, number)};
  }

 private:
  /// A limit on the error of one computed slack near 0, the rounding of a large integer cost included.
  [[nodiscard]] double rounding() const { return magnitude_ * 0x1p-51; }

  const PrimalDual<double>& state_;
  bool whole_;
  double magnitude_ = 0;
  bool sums_are_exact_ = true;
};

}  // namespace allotter::match
