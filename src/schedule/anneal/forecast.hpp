#pragma once

#include <vector>

#include "schedule/anneal/tails.hpp"

namespace allotter::schedule {

/// A quick and hopeful guess at what a move does to the objective, which spares most moves an exact look.
/// To first order, a job adds to a quantile what it risks in the scenarios that lie around it.
class Forecast {
 public:
  Forecast(const Model& model, const TailTable& table)
      : model_(&model), table_(&table), ranges_(model.placements()) {}

  /// Returns the work that it took.
  double refresh(const Tails& tails);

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
  /// What a placement is likely to add.
  struct Range {
    double least;
    double most;
  };

  const Model* model_;
  const TailTable* table_;
  std::vector<Range> ranges_;
};

}  // namespace allotter::schedule
