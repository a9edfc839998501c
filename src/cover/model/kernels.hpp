#pragma once

#include "allotter/pair_table.hpp"

/// The vector loops of `cover`, compiled for each instruction set and chosen at run time.
/// Sums are taken in the same order on each, so that a seed gives the same plan everywhere.
namespace allotter::cover::kernels {

struct Table {
  /// The first position from `begin` whose agent's price is under `limit`, or else `end`.
  Index (*first_cheaper)(const Index* agents, Index begin, Index end, const double* prices, double limit);
  double (*dot)(const double* a, const double* b, Index count);
  /// Sets product = a * b, and returns its sum.
  double (*multiply)(const double* a, const double* b, double* product, Index count);
  /// sums[k] = the sum over r of factors[r] * rows[r * width + k]. The width is a multiple of 8.
  void (*combine)(const double* factors, const double* rows, Index count, Index width, double* sums);
};

/// The kernels of the best instruction set that this processor has.
const Table& chosen();

}  // namespace allotter::cover::kernels
