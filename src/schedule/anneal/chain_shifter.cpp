#include "schedule/anneal/chain_shifter.hpp"

namespace allotter::schedule {

bool ChainShifter::shift(Index job, Index to, const Positions& positions) {
  if (to == kNone) return false;
  queue_.push_back(job);
  if (step_of_[job] == kNone) {
    step_of_[job] = static_cast<Index>(steps_.size());
    steps_.push_back({job, positions[job].placement, to});
    return true;
  }
  Step& step = steps_[step_of_[job]];
  const bool goes_on = step.to > step.from ? to > step.to : to < step.to;
  step.to = to;
  return goes_on;
}

Steps ChainShifter::propagate(const Move& move, const Positions& positions) {
  for (const Step& step : steps_) step_of_[step.job] = kNone;
  steps_.clear();
  queue_.clear();
  for (const Step& step : move) shift(step.job, step.to, positions);
  // The queue grows within the loop.
  for (std::size_t next = 0; next < queue_.size();) {
    const Index job = queue_[next++];
    const Placement& own = now(job, positions);
    for (const auto& [before, after, lag] : model_->order().out_of(job)) {
      if (now(after, positions).start >= own.end + lag) continue;
      if (!shift(after, model_->placement_near(after, own.end + lag), positions)) return {};
    }
    for (const auto& [before, after, lag] : model_->order().into(job)) {
      if (now(before, positions).end + lag <= own.start) continue;
      if (!shift(before, model_->placement_ending_by(before, own.start - lag), positions)) return {};
    }
  }
  return steps_;
}

}  // namespace allotter::schedule
