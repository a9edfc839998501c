#include "schedule/anneal/exclusion_penalty.hpp"

#include <utility>

namespace allotter::schedule {

ExclusionPenalty::ExclusionPenalty(const Model& model, const Choice& choice)
    : model_(&model), weights_(model.problem().exclusions.size(), 1), overlaps_(weights_.size()) {
  for (Index job = 0; job < model.jobs(); ++job) {
    positions_.push_back(position_of(choice[job]));
    for (const Index index : model.exclusions_of(job)) {
      const Exclusion& exclusion = model.problem().exclusions[index];
      partners_.add(
          {exclusion.first_job + exclusion.second_job - job, index, model.earlier_in_season(index)});
    }
    partners_.end_list();
  }
  for (Index job = 0; job < model.jobs(); ++job) recheck(job);
}

inline Position ExclusionPenalty::position_of(Index placement) const {
  return {placement, model_->placement(placement).start, model_->placement(placement).end};
}

inline Index ExclusionPenalty::overlap(const Position& own, const Partner& partner) const {
  const Position& other = positions_[partner.job];
  return std::max(
      partner.earlier[std::min(own.end, other.end)] - partner.earlier[std::max(own.start, other.start)], 0);
}

float ExclusionPenalty::apply(const Move& move) {
  float change = 0;
  for (const Step& step : move) {
    const Position now = positions_[step.job] = position_of(step.to);
    for (const Partner& partner : partners_[step.job]) {
      // An exclusion of a move's two jobs is counted at the second, when both are in place.
      if (&step == move.begin() && partner.job == (move.end() - 1)->job && partner.job != step.job) continue;
      change += weights_[partner.exclusion] *
                static_cast<float>(overlap(now, partner) - overlaps_[partner.exclusion]);
    }
  }
  return change;
}

float ExclusionPenalty::apply(Steps move) {
  float change = 0;
  // The jobs move one at a time, so that an exclusion between two of them is not counted twice.
  for (const Step& step : move) {
    const Position now = position_of(step.to);
    for (const Partner& partner : partners_[step.job])
      change -= weights_[partner.exclusion] * static_cast<float>(overlap(positions_[step.job], partner));
    positions_[step.job] = now;
    for (const Partner& partner : partners_[step.job])
      change += weights_[partner.exclusion] * static_cast<float>(overlap(now, partner));
  }
  return change;
}

void ExclusionPenalty::undo(Steps move) {
  for (const Step& step : move) positions_[step.job] = position_of(step.from);
}

void ExclusionPenalty::commit(Steps move) {
  for (const Step& step : move) recheck(step.job);
}

void ExclusionPenalty::recheck(Index job) {
  for (const Partner& partner : partners_[job]) {
    const Index now = overlap(positions_[job], partner);
    total_ += now - std::exchange(overlaps_[partner.exclusion], now);
  }
}

double ExclusionPenalty::reweight(const Reweighting& rule) {
  double penalty = 0;
  for (std::size_t index = 0; index < weights_.size(); ++index) {
    weights_[index] = rule.applied(weights_[index], overlaps_[index] > 0, 1);
    penalty += weights_[index] * static_cast<float>(overlaps_[index]);
  }
  return penalty;
}

}  // namespace allotter::schedule
