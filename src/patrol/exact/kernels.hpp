#pragma once

#include <vector>

#include "allotter/pair_table.hpp"

/// The vector loop of `patrol`, compiled for each instruction set and chosen at run time.
namespace allotter::patrol::kernels {

/// States that no other dominates. Each has a utility, and a stock at each site that its next visit earns.
class Rivals {
 public:
  static constexpr Index kBlock = 8;

  explicit Rivals(Index sites);

  /// Adds the state, unless some rival's utility, less all the stock that it lacks, is as great.
  bool admit(double utility, const double* stocks);

 private:
  using Test = bool (*)(const double* blocks, std::size_t count, Index sites, double utility,
                        const double* stocks);

  Test is_dominated_;
  Index sites_;
  std::size_t size_ = 0;
  /// Eight rivals a block: their utilities, then their stocks site by site.
  std::vector<double> blocks_;
};

}  // namespace allotter::patrol::kernels
