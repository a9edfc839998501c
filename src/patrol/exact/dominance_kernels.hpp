#pragma once

#include <vector>

#include "allotter/pair_table.hpp"

/// The dominance test of the dynamic program, compiled for each instruction set and chosen at run time.
namespace allotter::patrol::kernels {

/// Undominated states. Each has a utility, and for each site the pending reward that a visit would earn.
class ParetoFront {
 public:
  static constexpr Index kBlock = 8;

  explicit ParetoFront(Index sites);

  /// Adds the state, unless another has as much utility after deducting each pending reward that it lacks.
  bool admit(double utility, const double* pending);

 private:
  using Test = bool (*)(const double* blocks, std::size_t count, Index sites, double utility,
                        const double* pending);

  Test is_dominated_;
  Index sites_;
  std::size_t size_ = 0;
  /// Blocks of eight states: their utilities, and then their pending rewards site by site.
  std::vector<double> blocks_;
};

}  // namespace allotter::patrol::kernels
