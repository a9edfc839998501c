#pragma once

#include "allotter/match.hpp"

namespace allotter::match {

/// The greatest binary or decimal step of which every cost is a multiple, and so every sum: 1 for most whole
/// costs, and 0.01 for cents.
class CostStep {
 public:
  explicit CostStep(const Problem& problem);

  /// 0 if no step was found.
  [[nodiscard]] double size() const { return size_; }
  /// Raises a lower bound on the sum of costs to the next multiple of the step.
  [[nodiscard]] double round_up(double bound) const;

 private:
  double size_ = 0;
  /// How far a sum may be from a multiple, because doubles hold decimals only to rounding.
  double error_ = 0;
};

}  // namespace allotter::match
