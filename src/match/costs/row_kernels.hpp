#pragma once

#include <span>

#include "match/costs/bit_set.hpp"

/// The vector loops of the searches that read whole rows of costs, compiled for each instruction set.
namespace allotter::match::row_kernels {

/// A row of costs and the columns' prices. A reduced cost is cost - price.
struct PricedRow {
  const double* cost;
  const double* price;
  Index size;
};

/// The state of a shortest-path search, by column.
struct Frontier {
  double* distance;
  /// Minus infinity for a column that is settled, and 0 for one that is open.
  const double* if_settled;
  /// The row that gave each distance. It may be null, which is quicker.
  double* from;
};

struct BestTwo {
  double best;
  double second;
  Index column;
};

struct Table {
  /// The least reduced cost, or NaN if one is NaN.
  double (*least)(const PricedRow& row);
  /// The two least reduced costs, and the first column that has the least.
  BestTwo (*best_two)(const PricedRow& row);
  /// Sets bit j if reduced cost j is at most `limit`, and clears the others.
  void (*bits_up_to)(const PricedRow& row, double limit, Word* bits);
  /// Lowers each distance to reduced cost + offset. Returns the least distance of an open column.
  double (*relax)(const PricedRow& row, double offset, Index index, const Frontier& frontier);
  /// Lists the open columns whose distance is at most `limit`, and returns their number.
  Index (*open_up_to)(const Frontier& frontier, Index size, double limit, Index* columns);
  /// Lowers the price of each column that is nearer than `reach`, by the difference.
  void (*lower_prices)(const double* distance, double reach, std::span<double> price);
  /// slack[j] = cost - (price + row_price), or infinity if that is over `limit`. `slack` may be the costs.
  void (*slacks)(const PricedRow& row, double row_price, double limit, double* slack);
  /// Whether no slack of at most `limit` is rounded, given that no price + row_price is.
  bool (*slacks_are_exact)(const PricedRow& row, double row_price, double limit);
};

/// The kernels of the best instruction set that this processor has.
const Table& chosen();

}  // namespace allotter::match::row_kernels
