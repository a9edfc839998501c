#pragma once

#include <vector>

#include "schedule/anneal/move.hpp"

namespace allotter::schedule {

/// Extends a move so that the precedences still hold: successors are pushed later and predecessors are pulled
/// earlier, each no further than it must, and so on along the chain.
class ChainShifter {
 public:
  explicit ChainShifter(const Model& model) : model_(&model), step_of_(model.jobs(), kNone) {}

  /// The positions must keep the precedences. The steps are valid until the next call, and there are none
  /// if the move's two jobs pull against each other.
  Steps propagate(const Move& move, const Positions& positions);

 private:
  [[nodiscard]] const Placement& now(Index job, const Positions& positions) const {
    return model_->placement(step_of_[job] == kNone ? positions[job].placement : steps_[step_of_[job]].to);
  }
  /// Returns false if the job cannot go there, or has already gone the other way.
  bool shift(Index job, Index to, const Positions& positions);

  const Model* model_;
  std::vector<Step> steps_;
  /// By job, its place in steps_.
  std::vector<Index> step_of_;
  /// Jobs that have moved, whose neighbours are still to be looked at.
  std::vector<Index> queue_;
};

}  // namespace allotter::schedule
