#include "schedule/lns/polisher.hpp"

namespace allotter::schedule {

void Polisher::adopt(const Choice& choice, double objective) {
  choice_ = choice;
  objective_ = objective;
}

bool Polisher::solve_part(Candidates candidates, mip::Request request, Pace& pace) {
  if (pace.over(request.until)) return false;
  Formulation formulation(model_, std::move(candidates),
                          [&](Index placement) { return model_.cost(placement); });
  formulation.add_excess(choice_, true);
  request.start = formulation.start();
  request.is_moot = [&] { return record_.is_solved(); };
  pace.charge(100);
  const mip::Outcome outcome = solve_into(record_, formulation, request, pace);
  if (!outcome.values.empty()) {
    const Choice found = formulation.choice_of(outcome.values);
    if (const auto objective = record_.consider(found); objective && *objective <= objective_)
      adopt(found, *objective);
  }
  return outcome.ending == mip::Ending::solved;
}

void Polisher::merge(std::span<const Choice> plans, double until, Pace& pace) {
  Candidates candidates = bound_.candidates(model_, choice_, objective_);
  for (Index job = 0; job < model_.jobs(); ++job) {
    std::erase_if(candidates[job], [&](Index placement) {
      return placement != choice_[job] &&
             std::ranges::none_of(plans, [&](const Choice& plan) { return plan[job] == placement; });
    });
  }
  solve_part(std::move(candidates), {.until = until, .gap = 1e-8}, pace);
}

Candidates Polisher::windows(double share) {
  const Index count = 1 + random_.below(4);
  const Index width = std::max(static_cast<Index>(share * model_.periods() / count + random_.uniform()), 1);
  std::vector<bool> is_open(model_.periods() + 1);
  for (Index window = 0; window < count; ++window) {
    const Index first = model_.placement(random_.pick(choice_)).start - random_.below(width);
    for (Index period = std::max(first, 0); period < std::min(first + width, model_.periods()); ++period) {
      is_open[period] = true;
    }
  }
  const auto touches = [&](Index index) {
    const Placement& placement = model_.placement(index);
    return is_open[placement.start] || is_open[std::max(placement.end - 1, placement.start)];
  };
  Candidates candidates = bound_.candidates(model_, choice_, objective_);
  for (Index job = 0; job < model_.jobs(); ++job) {
    const bool is_free = touches(choice_[job]);
    std::erase_if(candidates[job], [&](Index placement) {
      return placement != choice_[job] && !(is_free && touches(placement));
    });
  }
  return candidates;
}

Candidates Polisher::some_jobs(double share) {
  Candidates candidates = bound_.candidates(model_, choice_, objective_);
  for (Index job = 0; job < model_.jobs(); ++job) {
    if (!random_.chance(share)) candidates[job] = {choice_[job]};
  }
  return candidates;
}

Candidates Polisher::most_promising(double share) {
  return bound_.candidates(model_, choice_,
                           bound_.value + share * random_.uniform(0.7, 1.3) * (objective_ - bound_.value));
}

void Polisher::wander(double until, Pace& pace) {
  const double seconds_each = std::clamp((until - pace.now()) / 4, 0.05, 2.0);
  while (!pace.over(until) && (pace.repeats() || !record_.is_solved())) {
    if (!pace.repeats() && record_.cost() < objective_) adopt(*record_.plan(), record_.cost());
    const int kind = std::exchange(turn_, (turn_ + 1) % 3);
    double& share = shares_.at(kind);
    const double begin = pace.now();
    const mip::Request request{
        .until = std::min(until, begin + seconds_each), .gap = 1e-8, .trust_start = true};
    const bool solved = solve_part(kind == 0   ? windows(share)
                                   : kind == 1 ? some_jobs(share)
                                               : most_promising(share),
                                   request, pace);
    // Each kind of neighbourhood grows or shrinks until its MIP takes about half of the time allowed.
    share = std::min(share * (solved && pace.now() - begin < seconds_each / 2 ? 1.15 : 0.85), 1.0);
  }
}

void Polisher::prove(double until, Pace& pace) {
  // A plan outside the candidates is no better than the one in hand.
  const auto on_bound = [&, limit = objective_](double bound) {
    record_.raise_bound(std::min(bound, limit));
  };
  solve_part(bound_.candidates(model_, choice_, objective_),
             {.until = until, .trust_start = true, .is_deep = true, .on_bound = on_bound}, pace);
}

}  // namespace allotter::schedule
