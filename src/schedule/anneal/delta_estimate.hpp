#pragma once

#include <vector>

#include "schedule/anneal/quantiles.hpp"

namespace allotter::schedule {

/// An optimistic estimate of a move's change in objective, which rejects most moves before the exact test.
/// To first order, a job adds to a quantile its mean deviation in the scenarios nearest that quantile.
class DeltaEstimate {
 public:
  DeltaEstimate(const Model& model, const RiskTable& table)
      : model_(&model), table_(&table), ranges_(model.placements()) {}

  /// Returns the work that it took.
  double refresh(const Quantiles& quantiles);

  [[nodiscard]] double least_change(Steps move) const {
    double change = 0;
    for (const Step& step : move) change += ranges_[step.to].least - ranges_[step.from].most;
    return change;
  }

  [[gnu::always_inline]] void prefetch(const Step& step) const {
    __builtin_prefetch(&ranges_[step.from]);
    __builtin_prefetch(&ranges_[step.to]);
  }

 private:
  /// What a placement is likely to add to the objective.
  struct Range {
    double least;
    double most;
  };

  const Model* model_;
  const RiskTable* table_;
  std::vector<Range> ranges_;
};

}  // namespace allotter::schedule
