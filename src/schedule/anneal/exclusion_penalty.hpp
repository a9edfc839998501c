#pragma once

#include <vector>

#include "schedule/anneal/resource_penalty.hpp"

namespace allotter::schedule {

/// Where the jobs are, the periods in which excluded jobs overlap, and the penalty for that.
class ExclusionPenalty {
 public:
  ExclusionPenalty(const Model& model, const Choice& choice);

  [[nodiscard]] const Positions& positions() const { return positions_; }

  /// Returns the change in penalty. Either undo or commit must follow. The first is the quicker.
  float apply(const Move& move);
  float apply(Steps move);
  void undo(Steps move);
  void commit(Steps move);

  [[nodiscard]] bool holds() const { return total_ == 0; }
  /// Returns the penalty under the new weights.
  double reweight(const Reweighting& rule);

 private:
  struct Partner {
    Index job;
    Index exclusion;
    /// For each period, how many earlier ones are in the season.
    const Index* earlier;
  };

  [[nodiscard]] Position position_of(Index placement) const;
  [[nodiscard]] Index overlap(const Position& own, const Partner& partner) const;
  void recheck(Index job);

  const Model* model_;
  Ragged<Partner> partners_;
  Positions positions_;
  /// By exclusion.
  std::vector<float> weights_;
  std::vector<Index> overlaps_;
  std::int64_t total_ = 0;
};

}  // namespace allotter::schedule
