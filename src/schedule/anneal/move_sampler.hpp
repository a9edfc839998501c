#pragma once

#include <span>
#include <vector>

#include "core/numbers/random.hpp"
#include "schedule/anneal/move.hpp"
#include "schedule/model/model.hpp"

namespace allotter::schedule {

/// Draws random moves: one job shifts, two change places, or one takes the place of another that leaves.
class MoveSampler {
 public:
  explicit MoveSampler(const Model& model);

  [[nodiscard]] Index movable_jobs() const { return static_cast<Index>(movers_.size()); }

  /// Fills `moves` with moves of one kind, which keeps branches predictable. Some may be empty.
  /// There must be a movable job.
  void draw(const Positions& positions, Random& random, std::span<Move> moves);

  void note_taken(const Move& move) { ++tallies_[move.begin()->job].taken; }
  /// Draws a job less often the more of its moves are taken. At any temperature the small jobs move
  /// freely, and the time is better spent on those that are about to freeze.
  void refocus();

 private:
  struct Mover {
    Index job;
    Index first;
    Index count;
    /// The start of its first placement, if the others follow period by period, or else none.
    Index first_start;
  };

  struct Tally {
    float drawn = 0;
    float taken = 0;
  };

  [[nodiscard]] Index near(const Mover& mover, Index period) const;

  const Model* model_;
  /// In order of length.
  std::vector<Mover> movers_;
  /// Indices into movers_, in order, each repeated in proportion to its chance of being drawn.
  std::vector<Index> tickets_;
  /// By job.
  std::vector<Tally> tallies_;
};

}  // namespace allotter::schedule
