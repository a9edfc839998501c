#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <vector>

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

inline Choice choice_of(const Positions& positions) {
  const auto placements = std::views::transform(positions, &Position::placement);
  return {placements.begin(), placements.end()};
}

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

}  // namespace allotter::schedule
