#include "schedule/lns/neighbourhood_search.hpp"

namespace allotter::schedule {

constexpr double kPartGap = 1e-8;  // Under the gap of a proof, since the last gains are that small.

bool NeighbourhoodSearch::solve_part(const Candidates& candidates, mip::Request request, Pace& pace) {
  if (pace.over(request.until)) return false;
  Formulation formulation(model_, candidates);
  request.start = formulation.add_excess(choice_, true);
  request.is_moot = [&] { return incumbent_.is_solved(); };
  pace.charge(100);
  const mip::Outcome outcome = solve_into(incumbent_, formulation, request, pace);
  if (!outcome.values.empty()) {
    const Choice found = formulation.choice_of(outcome.values);
    if (const auto objective = incumbent_.consider(found); objective && *objective <= objective_)
      start_from(found, *objective);
  }
  return outcome.ending == mip::Ending::solved;
}

Candidates NeighbourhoodSearch::candidates_where(const std::function<bool(Index, Index)>& is_free) const {
  Candidates candidates = bound_.candidates(model_, choice_, objective_);
  for (Index job = 0; job < model_.jobs(); ++job)
    std::erase_if(candidates[job],
                  [&](Index other) { return other != choice_[job] && !is_free(job, other); });
  return candidates;
}

void NeighbourhoodSearch::recombine(std::span<const Choice> plans, double until, Pace& pace) {
  const auto is_used = [&](Index job, Index placement) {
    return std::ranges::any_of(plans, [&](const Choice& plan) { return plan[job] == placement; });
  };
  solve_part(candidates_where(is_used), {.until = until, .gap = kPartGap}, pace);
}

Candidates NeighbourhoodSearch::windows(double share) {
  constexpr Index kMostWindows = 4;  // Several let distant jobs change places, but each is then narrower.
  const Index count = 1 + random_.below(kMostWindows);
  const Index width = std::max(static_cast<Index>(share * model_.periods() / count + random_.uniform()), 1);
  std::vector<bool> is_open(model_.periods() + 1);
  for (Index window = 0; window < count; ++window) {
    const Index first = model_.placement(random_.pick(choice_)).start - random_.below(width);
    std::fill(is_open.begin() + std::max(first, 0),
              is_open.begin() + std::min(first + width, model_.periods()), true);
  }
  const auto touches = [&](Index index) {
    const Placement& placement = model_.placement(index);
    return is_open[placement.start] || is_open[std::max(placement.end - 1, placement.start)];
  };
  return candidates_where([&](Index job, Index other) { return touches(choice_[job]) && touches(other); });
}

Candidates NeighbourhoodSearch::some_jobs(double share) {
  std::vector<bool> is_free(model_.jobs());
  for (Index job = 0; job < model_.jobs(); ++job) is_free[job] = random_.chance(share);
  return candidates_where([&](Index job, Index) -> bool { return is_free[job]; });
}

Candidates NeighbourhoodSearch::most_promising(double share) {
  constexpr double kJitter = 0.3;  // Without it, the same MIP could be solved again.
  share *= random_.uniform(1 - kJitter, 1 + kJitter);
  return bound_.candidates(model_, choice_, bound_.value + share * (objective_ - bound_.value));
}

void NeighbourhoodSearch::improve(double until, Pace& pace) {
  constexpr double kLeastSeconds = 0.05;  // For one MIP. HiGHS needs about this long to get started,
  constexpr double kMostSeconds = 2;      // and past this, several smaller MIPs gain more.
  constexpr double kAdaptation = 0.15;    // A larger step finds the right size sooner, but overshoots.
  const double seconds_each = std::clamp((until - pace.now()) / 4, kLeastSeconds, kMostSeconds);
  while (!pace.over(until) && (pace.repeats() || !incumbent_.is_solved())) {
    if (!pace.repeats() && incumbent_.cost() < objective_) start_from(*incumbent_.plan(), incumbent_.cost());
    const int kind = std::exchange(turn_, (turn_ + 1) % 3);
    double& share = shares_.at(kind);
    const double begin = pace.now();
    const Candidates part = kind == 0 ? windows(share) : kind == 1 ? some_jobs(share) : most_promising(share);
    const bool solved = solve_part(
        part, {.until = std::min(until, begin + seconds_each), .gap = kPartGap, .trust_start = true}, pace);
    // Each kind of neighbourhood grows or shrinks until its MIP takes about half of the time allowed.
    const bool was_quick = solved && pace.now() - begin < seconds_each / 2;
    share = std::min(share * (was_quick ? 1 + kAdaptation : 1 - kAdaptation), 1.0);
  }
}

void NeighbourhoodSearch::prove(double until, Pace& pace) {
  // The candidates hold the plan in hand and every better one, so a bound for them holds for all plans.
  const auto on_bound = [&](double bound) { incumbent_.raise_bound(bound); };
  solve_part(bound_.candidates(model_, choice_, objective_),
             {.until = until, .trust_start = true, .is_deep = true, .on_bound = on_bound}, pace);
}

}  // namespace allotter::schedule
