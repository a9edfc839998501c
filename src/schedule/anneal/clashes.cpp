#include "schedule/anneal/clashes.hpp"

#include <utility>

namespace allotter::schedule {

Clashes::Clashes(const Model& model, const Choice& choice)
    : model_(&model), weights_(model.problem().exclusions.size(), 1), meetings_(weights_.size()) {
  for (Index job = 0; job < model.jobs(); ++job) {
    positions_.push_back(position_of(choice[job]));
    for (const Index index : model.exclusions_of(job)) {
      const Exclusion& exclusion = model.problem().exclusions[index];
      rivals_.add({exclusion.first_job + exclusion.second_job - job, index, model.earlier_in_season(index)});
    }
    rivals_.end_list();
  }
  for (Index job = 0; job < model.jobs(); ++job) recheck(job);
}

Choice Clashes::choice() const {
  Choice choice;
  choice.reserve(positions_.size());
  for (const Position& position : positions_) choice.push_back(position.placement);
  return choice;
}

inline Position Clashes::position_of(Index placement) const {
  return {placement, model_->placement(placement).start, model_->placement(placement).end};
}

inline Index Clashes::meetings(const Position& own, const Rival& rival) const {
  const Position& other = positions_[rival.job];
  return std::max(
      rival.earlier[std::min(own.end, other.end)] - rival.earlier[std::max(own.start, other.start)], 0);
}

float Clashes::apply(const Move& move) {
  float change = 0;
  for (const Step& step : move) {
    const Position now = positions_[step.job] = position_of(step.to);
    for (const Rival& rival : rivals_[step.job]) {
      // An exclusion of a move's two jobs is counted at the second, when both are in place.
      if (&step == move.begin() && rival.job == (move.end() - 1)->job && rival.job != step.job) continue;
      change +=
          weights_[rival.exclusion] * static_cast<float>(meetings(now, rival) - meetings_[rival.exclusion]);
    }
  }
  return change;
}

float Clashes::apply(Steps move) {
  float change = 0;
  // One job after another, so that the changes of an exclusion between two of them add up to the whole.
  for (const Step& step : move) {
    const Position now = position_of(step.to);
    for (const Rival& rival : rivals_[step.job])
      change -= weights_[rival.exclusion] * static_cast<float>(meetings(positions_[step.job], rival));
    positions_[step.job] = now;
    for (const Rival& rival : rivals_[step.job])
      change += weights_[rival.exclusion] * static_cast<float>(meetings(now, rival));
  }
  return change;
}

void Clashes::undo(Steps move) {
  for (const Step& step : move) positions_[step.job] = position_of(step.from);
}

void Clashes::commit(Steps move) {
  for (const Step& step : move) recheck(step.job);
}

void Clashes::recheck(Index job) {
  for (const Rival& rival : rivals_[job]) {
    const Index now = meetings(positions_[job], rival);
    total_ += now - std::exchange(meetings_[rival.exclusion], now);
  }
}

double Clashes::reweight(const Reweighting& rule) {
  double penalty = 0;
  for (std::size_t index = 0; index < weights_.size(); ++index) {
    weights_[index] = rule.applied(weights_[index], meetings_[index] > 0, 1);
    penalty += weights_[index] * static_cast<float>(meetings_[index]);
  }
  return penalty;
}

}  // namespace allotter::schedule
