#include "schedule/anneal/moves.hpp"

namespace allotter::schedule {
namespace {

/// The mix of moves, as cumulative counts out of 16: one job jumps anywhere, or shifts a little; two swap; or
/// one takes the place of a partner, which jumps or else shifts. Tight limits block most moves of one job.
constexpr Index kJumps = 5, kSingles = 7, kSwaps = 13, kEjections = 15, kKinds = 16;
/// How often a partner is drawn from the focus and not from all jobs, and how often it may then have any
/// length. One of similar length fits the other's place best, but alone would leave some swaps untried.
constexpr double kFocusedPartner = 0.6, kAnyLength = 0.3;
constexpr Index kLengthBands = 4, kLeastBand = 64;  // Similar lengths lie within one band of tickets.

/// Uniform on 0..count-1, from 32 random bits.
Index below(std::uint64_t bits, Index count) { return static_cast<Index>((bits & 0xffffffff) * count >> 32); }

}  // namespace

MoveSampler::MoveSampler(const Model& model) : model_(&model), tallies_(model.jobs()) {
  for (Index job = 0; job < model.jobs(); ++job) {
    const auto placements = model.placements_of(job);
    const auto count = static_cast<Index>(placements.size());
    if (count < 2) continue;
    const Index start = model.placement(placements.front()).start;
    const bool is_unbroken = model.placement(placements.back()).start == start + count - 1;
    movers_.push_back({job, placements.front(), count, is_unbroken ? start : kNone});
  }
  std::ranges::stable_sort(movers_, {}, [&](const Mover& mover) {
    return model.placement(mover.first).end - model.placement(mover.first).start;
  });
  refocus();
}

void MoveSampler::refocus() {
  constexpr float kMostExtraTickets = 32;  // For a job whose moves are never taken, to give it more tries.
  constexpr float kFreezingShare = 0.03F;  // A job with this share of its moves taken gets half as many.
  constexpr float kEnoughDrawn = 400;      // Larger tallies are less noisy, but lag the temperature.
  tickets_.clear();
  for (Index order = 0; order < movable_jobs(); ++order) {
    auto& [drawn, taken] = tallies_[movers_[order].job];
    const float share = (taken + 0.1F) / (drawn + 1);
    tickets_.insert(
        tickets_.end(),
        1 + static_cast<std::size_t>(kMostExtraTickets * kFreezingShare / (share + kFreezingShare)), order);
    if (drawn < kEnoughDrawn / 4) continue;
    const float fading = std::min(kEnoughDrawn / drawn, 0.95F);
    drawn *= fading;
    taken *= fading;
  }
}

inline Index MoveSampler::near(const Mover& mover, Index period) const {
  if (mover.first_start == kNone) return model_->placement_near(mover.job, period);
  return mover.first + std::min(std::max(period - mover.first_start, 0), mover.count - 1);
}

void MoveSampler::draw(const Positions& positions, Random& random, std::span<Move> moves) {
  const Index kind = random.below(movable_jobs() > 1 ? kKinds : kSingles);
  const bool by_ends = random.chance(0.5);
  const bool by_length = random.chance(kFocusedPartner);
  const auto tickets = static_cast<Index>(tickets_.size());
  const Index window =
      random.chance(kAnyLength) ? tickets : std::min(tickets / kLengthBands + kLeastBand, tickets);
  const auto step = [&](const Mover& mover, Index to) {
    return Step{mover.job, positions[mover.job].placement, to};
  };
  const auto anywhere = [&](const Mover& mover, std::uint64_t bits) {
    return step(mover, mover.first + below(bits, mover.count));
  };
  const auto nearby = [&](const Mover& mover, std::uint64_t bits) {
    static constexpr std::array kDistances{-4, -3, -2, -2, -1, -1, -1, -1, 1, 1, 1, 1, 2, 2, 3, 4};
    return step(mover, near(mover, positions[mover.job].start + kDistances[bits & 15]));
  };
  const auto onto = [&](const Mover& mover, const Mover& other) {
    const Position& own = positions[mover.job];
    const Position& target = positions[other.job];
    return step(mover, near(mover, by_ends ? target.end - (own.end - own.start) : target.start));
  };
  for (Move& move : moves) {
    const std::uint64_t bits = random.bits();
    const Index ticket = below(bits >> 32, tickets);
    const Mover& mover = movers_[tickets_[ticket]];
    ++tallies_[mover.job].drawn;
    if (kind < kSingles) {
      move = Move(kind < kJumps ? anywhere(mover, bits) : nearby(mover, bits));
      continue;
    }
    const Index first_ticket = std::min(std::max(ticket - window / 2, 0), tickets - window);
    const Mover& other =
        movers_[by_length ? tickets_[first_ticket + below(bits, window)] : below(bits, movable_jobs())];
    if (&other == &mover) {
      move = Move();
      continue;
    }
    move = Move(onto(mover, other), kind < kSwaps       ? onto(other, mover)
                                    : kind < kEjections ? anywhere(other, random.bits())
                                                        : nearby(other, bits));
  }
}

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
