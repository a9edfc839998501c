#include "match/proof/certificate.hpp"

#include <algorithm>
#include <cmath>

#include "core/numbers/wide_integer.hpp"

namespace allotter::match {

Certificate::Certificate(const Market<double>& market, bool whole)
    : row_price(market.rows()), column_price(market.columns()), market_(market), whole_(whole) {
  const bool square = market.rows() == market.columns();
  const double top = square && market.rows() > 0 ? std::ranges::max(market.price) : market.level;
  int unit = whole ? 0 : std::numeric_limits<double>::max_exponent;
  const auto include = [&](double value, double& largest) {
    largest = std::max(largest, std::abs(value));
    if (value != 0) unit = std::min(unit, Dyadic(value).exponent);
  };
  double largest_column = 0;
  for (Index column = 0; column < market.columns(); ++column) {
    const double price = market.owner[column] < 0 ? 0 : std::min(market.price[column] - top, 0.0);
    column_price[column] = whole ? std::floor(price) : price;
    include(column_price[column], largest_column);
  }
  double largest_row = 0;
  double largest_cost = 0;
  for (Index row = 0; row < market.rows(); ++row) {
    row_price[row] = market.held_cost[row] - column_price[market.held[row]];
    include(row_price[row], largest_row);
    include(market.held_cost[row], largest_cost);
  }
  magnitude_ = std::max(largest_row + largest_column, largest_cost);
  sums_are_exact_ = magnitude_ < std::ldexp(0x1p53, unit);
}

double Certificate::suspect_limit(double least_slack) const {
  // The plan is at most this much worse than the prices' bound, and exact prices are at most as far away.
  const double gap = market_.rows() * (2 * rounding() - std::min(least_slack, 0.0));
  return 2 * gap + rounding();
}

bool Certificate::is_unique(const std::vector<std::size_t>& start, const std::vector<Index>& suspects,
                            double limit) const {
  // A row points to the owner of each of its suspects. One more node owns the unmatched columns, and
  // points to the rows whose column could be left unmatched in their place.
  const Index hub = market_.rows();
  const auto for_successors = [&](Index node, auto visit) {
    if (node < hub) {
      for (std::size_t k = start[node]; k < start[node + 1]; ++k) {
        const Index owner = market_.owner[suspects[k]];
        if (owner != node) visit(owner < 0 ? hub : owner);
      }
    } else if (market_.columns() > market_.rows()) {
      for (Index row = 0; row < hub; ++row) {
        if (-column_price[market_.held[row]] <= limit) visit(row);
      }
    }
  };
  std::vector<std::size_t> entering(static_cast<std::size_t>(hub) + 1);
  for (Index node = 0; node <= hub; ++node) for_successors(node, [&](Index next) { ++entering[next]; });
  std::vector<Index> order;
  for (Index node = 0; node <= hub; ++node) {
    if (entering[node] == 0) order.push_back(node);
  }
  for (std::size_t k = 0; k < order.size(); ++k) {
    for_successors(order[k], [&](Index next) {
      if (--entering[next] == 0) order.push_back(next);
    });
  }
  return order.size() == entering.size();
}

Outcome Certificate::optimal_outcome() const {
  const auto numbers = [&](const std::vector<double>& prices) {
    std::vector<Number> converted;
    converted.reserve(prices.size());
    for (const double price : prices) {
      converted.push_back(whole_ ? Number(static_cast<std::int64_t>(price)) : Number(price));
    }
    return converted;
  };
  return {Status::optimal, market_.held, {}, numbers(row_price), numbers(column_price)};
}

}  // namespace allotter::match
