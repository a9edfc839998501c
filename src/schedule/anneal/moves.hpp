#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "core/base/lists.hpp"
#include "core/numbers/random.hpp"
#include "schedule/model/model.hpp"

namespace allotter::schedule {

/// Where a job is now. The start and end are copied here to save a cache miss.
struct Position {
  Index placement;
  Index start;
  Index end;
};

/// By job.
using Positions = std::vector<Position>;

inline Choice choice_of(const Positions& positions) { return mapped(positions, &Position::placement); }

/// One job going from one placement to another.
struct Step {
  Index job;
  Index from;
  Index to;
};

/// Steps of different jobs, taken together.
using Steps = std::span<const Step>;

/// Up to two such steps.
class Move {
 public:
  Move() = default;
  /// A step that goes nowhere is left out.
  explicit Move(const Step& first, const Step& second = {}) {
    for (const Step& step : {first, second}) {
      steps_[size_] = step;
      size_ += static_cast<int>(step.from != step.to);
    }
  }

  [[nodiscard]] bool empty() const { return size_ == 0; }
  [[nodiscard]] const Step* begin() const { return steps_.data(); }
  [[nodiscard]] const Step* end() const { return steps_.data() + size_; }

  /// False if one of its jobs has moved since it was drawn.
  [[nodiscard]] bool starts_from(const Positions& positions) const {
    return std::ranges::all_of(*this,
                               [&](const Step& step) { return positions[step.job].placement == step.from; });
  }

 private:
  std::array<Step, 2> steps_{};
  int size_ = 0;
};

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
