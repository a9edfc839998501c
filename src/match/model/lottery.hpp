#pragma once

#include <cstdint>

#include "allotter/match.hpp"

namespace allotter::match {

/// A problem with its agents and its tasks in a random order. Whatever a solver does with ties, those who are
/// alike then have equal chances.
class Lottery {
 public:
  Lottery(const Problem& problem, std::uint64_t seed);

  [[nodiscard]] const Problem& problem() const { return shuffled_; }
  /// Puts a result of the shuffled problem in the terms of the given one.
  void restore(Result& result) const;

 private:
  /// By new position, the old one.
  std::vector<Index> agents_;
  std::vector<Index> tasks_;
  Problem shuffled_;
};

}  // namespace allotter::match
