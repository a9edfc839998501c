#include "schedule/anneal/annealer.hpp"

#include <cassert>
#include <cmath>
#include <utility>

namespace allotter::schedule {
namespace {

/// The temperature falls from this share of a large job's cost range, so that it moves freely at first, to
/// that share of a small job's, so that it is frozen at the end.
constexpr double kHottest = 0.4, kColdest = 0.1;
constexpr double kQuenchShare = 0.03;  // In this last part the temperature falls to 0, for a local optimum.
/// Over a cooling, a rule that is always broken gains this much in the logarithm of its weight. Faster growth
/// gives valid plans sooner, but worse ones. One batch's growth is capped, or short coolings would oscillate.
constexpr double kWeightGrowth = 300, kMostGrowth = 0.3;
/// A weight first fades this many times faster than it grows, so that the search can cross invalid plans.
/// Fading slows down, and stops at that progress, so that the search ends among valid ones.
constexpr double kFirstFading = 4, kFadingEnd = 0.9;
constexpr double kLeastWeight = 0.2;  // In temperatures. A weight that faded further would be slow to return.
constexpr Index kGroup = 32;          // Moves drawn together, so that their memory can be fetched ahead.
constexpr double kWorkPerRefresh = 20;  // Relative to a refresh of the estimates, which go stale in between.
constexpr double kEnergyWindows = 100;  // In a cooling. Averaging the energy over one smooths out its noise.
constexpr double kSecondsBetweenReports = 0.25;  // Each report costs a full rescore.
/// A cooling that never reaches a valid plan is wasted. So one that has had none in the latest share of its
/// moves is repaired: as late as can be, but with time for this many tries of each placement, and not before
/// that progress, since a repair costs some quality.
constexpr double kRecentShare = 0.25, kRepairSweeps = 30, kEarliestRepair = 0.85;

/// For each job, about how much its placement can change the objective. Sorted, and without zeros.
std::vector<double> cost_ranges(const Model& model, const RiskTable& risks) {
  std::vector<double> all;
  std::vector<double> costs;
  for (Index job = 0; job < model.jobs(); ++job) {
    std::vector<double> spreads;
    costs.clear();
    for (const Index placement : model.placements_of(job)) {
      costs.push_back(model.cost(placement));
      double& spread = spreads.emplace_back();
      for (const auto& term : risks.terms[placement])
        spread += risks.profiles[term.profile].spread * model.excess_weight();
    }
    if (costs.size() < 2) continue;
    std::ranges::sort(costs);
    std::ranges::sort(spreads);
    // The dearest third of the starts is left out, since some have a huge risk that only forbids them.
    const auto dearer = std::ranges::upper_bound(costs, costs[0]);
    const double range =
        dearer == costs.end() ? 0 : std::max(costs[costs.size() * 2 / 3], *dearer) - costs[0];
    const double whole_range = range + spreads[spreads.size() / 2];
    if (whole_range > 1e-12 * std::abs(costs[0])) all.push_back(whole_range);
  }
  std::ranges::sort(all);
  return all;
}

}  // namespace

Annealer::Annealer(const Model& model, const Tables& tables, Incumbent& incumbent, const Choice& choice,
                   Random random)
    : model_(&model),
      tables_(&tables),
      incumbent_(&incumbent),
      random_(random),
      resources_(tables.loads, choice),
      exclusions_(model, choice),
      quantiles_(model, tables.risks, choice) {
  if (const std::vector<double> all = cost_ranges(model, tables.risks); !all.empty()) {
    // Deciles, so that a few extreme jobs do not set the temperatures.
    hottest_ = kHottest * all[all.size() * 9 / 10];
    coldest_ = kColdest * all[all.size() / 10];
  }
  reweight({1, 1, 1});
  note_if_best();
}

void Annealer::follow(const Annealer& leader) {
  const Random own = random_;
  *this = leader;
  random_ = own;
}

Index Annealer::moves_per_batch() const {
  // Every weight is updated after a batch, so a batch has about as many moves as there are weights.
  const std::size_t weights =
      tables_->loads.empty.size() * kernels::Block::kCount + model_->problem().exclusions.size();
  constexpr std::size_t kLeastBatch = 1024, kMostBatch = 8192;  // Rare clock readings, but timely updates.
  return static_cast<Index>(std::clamp(weights, kLeastBatch, kMostBatch));
}

void Annealer::try_group(double temperature, bool may_mend) {
  // Most of a move's time is spent waiting for memory, so each stage prefetches what the next needs.
  std::array<Move, kGroup> moves;
  std::array<double, kGroup> thresholds{};
  sampler_.draw(exclusions_.positions(), random_, moves);
  const double saving = may_mend ? hottest_ * penalty_ : 0;
  for (Index at = 0; at < kGroup; ++at) {
    for (const Step& step : moves[at]) estimate_.prefetch(step);
    thresholds[at] = temperature * random_.quick_exponential();
  }
  Index kept = 0;
  for (Index at = 0; at < kGroup; ++at) {
    const bool has_chance =
        !moves[at].empty() && estimate_.least_change(moves[at]) - saving <= thresholds[at];
    moves[kept] = moves[at];
    thresholds[kept] = thresholds[at];
    kept += static_cast<Index>(has_chance);
  }
  const auto for_placements = [&](Index at, auto visit) {
    if (at < 0 || at >= kept) return;
    for (const Step& step : moves[at]) {
      visit(step.from);
      visit(step.to);
    }
  };
  for (Index at = -2; at < kept; ++at) {
    for_placements(at + 2, [&](Index placement) {
      tables_->loads.loads.prefetch_place(placement);
      tables_->risks.terms.prefetch_place(placement);
      model_->prefetch(placement);
    });
    for_placements(at + 1, [&](Index placement) {
      tables_->loads.loads.prefetch_items(placement);
      tables_->risks.terms.prefetch_items(placement);
    });
    if (at >= 0 && moves[at].starts_from(exclusions_.positions()) && attempt(moves[at], thresholds[at]))
      sampler_.note_taken(moves[at]);
  }
  work_ += 0.04 * kGroup + 0.25 * kept;
}

void Annealer::try_chains(double temperature, bool may_mend) {
  std::array<Move, kGroup> moves;
  sampler_.draw(exclusions_.positions(), random_, moves);
  for (const Move& move : moves) {
    if (move.empty() || !move.starts_from(exclusions_.positions())) continue;
    const Steps steps = shifter_.propagate(move, exclusions_.positions());
    const double threshold = temperature * random_.quick_exponential();
    work_ += 0.05 * static_cast<double>(steps.size());
    if (steps.empty() || estimate_.least_change(steps) - (may_mend ? hottest_ * penalty_ : 0) > threshold)
      continue;
    work_ += 0.15 * static_cast<double>(steps.size());
    if (attempt(steps, threshold)) sampler_.note_taken(move);
  }
  work_ += 0.04 * kGroup;
}

template <class AnySteps>
inline bool Annealer::attempt(const AnySteps& move, double threshold) {
  const double estimate = estimate_.least_change(move);
  double penalty_change = exclusions_.apply(move);
  if (estimate + hottest_ * (penalty_change - penalty_) > threshold) {
    exclusions_.undo(move);
    return false;
  }
  penalty_change += resources_.apply(move);
  threshold -= hottest_ * penalty_change;
  double mean_change = 0;
  for (const Step& step : move) mean_change += model_->cost(step.to) - model_->cost(step.from);
  if (estimate > threshold || !quantiles_.try_move(move, threshold - mean_change)) {
    resources_.undo(move);
    exclusions_.undo(move);
    return false;
  }
  assert(matches_rescore(*model_, tables_->risks, exclusions_.positions(), move,
                         mean_change + quantiles_.change()) &&
         "a move's delta is wrong");
  cost_ += mean_change + quantiles_.change();
  quantiles_.commit();
  resources_.commit(move);
  exclusions_.commit(move);
  penalty_ = is_valid() ? 0 : penalty_ + penalty_change;
  note_if_best();
  return true;
}

void Annealer::note_if_best() {
  if (is_valid()) valid_at_ = moves_;
  if (!is_valid() || !(cost_ < best_cost_ - 1e-12 * std::abs(cost_))) return;
  best_ = choice_of(exclusions_.positions());
  best_cost_ = cost_;
  is_submitted_ = false;
}

void Annealer::submit_best() {
  if (!std::exchange(is_submitted_, true) && !incumbent_->consider(best_)) {
    // Rounding to integers let through a workload that is just outside its limits.
    best_.clear();
    best_cost_ = kInfinity;
  }
}

void Annealer::reweight(const Reweighting& rule) {
  penalty_ = resources_.reweight(rule) + exclusions_.reweight(rule);
  cost_ = quantiles_.cost();
  for (const Position& position : exclusions_.positions()) cost_ += model_->cost(position.placement);
}

void Annealer::cool(const Cooling& cooling, double until, Pace& pace) {
  const auto progress_now = [&] {
    return std::clamp((pace.now() - cooling.begin) / (cooling.end - cooling.begin), 0.0, 1.0);
  };
  const Index batch = sampler_.movable_jobs() > 0 ? moves_per_batch() : 0;
  double progress = progress_now();
  double next_report = pace.now() + kSecondsBetweenReports;
  energy_ = cost_ + hottest_ * penalty_;
  while (batch > 0 && !pace.over(until)) {
    const double temperature = hottest_ * std::pow(coldest_ / hottest_, progress);
    const double quench = std::min(1.0, (1 - progress) / kQuenchShare);
    const bool is_ending = quench < 1 || moves_ * (1 - progress) < kRepairSweeps * model_->placements();
    if (progress > kEarliestRepair && is_ending && !is_valid() && valid_at_ < (1 - kRecentShare) * moves_)
      repair(until, pace, true);
    if (refresh_due_ <= 0) {
      refresh_due_ = kWorkPerRefresh * (estimate_.refresh(quantiles_) + 0.1 * model_->jobs());
      sampler_.refocus();
    }
    for (Index group = 0; group < batch / kGroup; ++group) {
      model_->has_precedences() ? try_chains(quench * temperature, group % 2 == 0)
                                : try_group(quench * temperature, group % 2 == 0);
    }
    moves_ += batch;
    const double work = std::exchange(work_, 0) + 0.008 * static_cast<double>(quantiles_.take_work());
    pace.charge(work);
    refresh_due_ -= work;

    const double before = std::exchange(progress, progress_now());
    const double growth = std::min(kWeightGrowth * (progress - before), kMostGrowth);
    const double fading = kFirstFading * std::pow(std::max(1 - progress / kFadingEnd, 0.0), 2);
    reweight({static_cast<float>(1 + growth), static_cast<float>(1 / (1 + growth * fading)),
              static_cast<float>(kLeastWeight * temperature / hottest_)});
    energy_ += std::min(kEnergyWindows * (progress - before), 1.0) * (cost_ + hottest_ * penalty_ - energy_);
    if (pace.now() < next_report) continue;
    submit_best();
    next_report = pace.now() + kSecondsBetweenReports;
  }
  submit_best();
}

void Annealer::repair(double until, Pace& pace, bool is_greedy) {
  constexpr double kTemperature = 0.1;  // In typical violations: enough to cross plateaus, and little more.
  constexpr Reweighting kRule{1.05F, 0.999F, 1};  // Weights grow far faster than they fade, to force an exit.
  // A greedy repair has no other way out of a local minimum, so its weights grow faster and more often.
  constexpr Reweighting kGreedyRule{1.3F, 0.999F, 1};
  constexpr Index kGreedyUpdates = 4;
  constexpr double kLeastFall = 1e-4;  // Less may be rounding.
  const Index batch = moves_per_batch() / (is_greedy ? kGreedyUpdates : 1);
  while (sampler_.movable_jobs() > 0 && !is_valid() && !pace.over(until)) {
    for (Index count = 0; count < batch && !is_valid(); ++count) {
      Move move;
      sampler_.draw(exclusions_.positions(), random_, {&move, 1});
      const Steps steps =
          model_->has_precedences() ? shifter_.propagate(move, exclusions_.positions()) : move;
      const float change = model_->has_precedences() ? exclusions_.apply(steps) : exclusions_.apply(move);
      if (resources_.apply(steps) + change <=
          (is_greedy ? -kLeastFall : kTemperature * random_.quick_exponential())) {
        resources_.commit(steps);
        exclusions_.commit(steps);
      } else {
        resources_.undo(steps);
        exclusions_.undo(steps);
      }
    }
    pace.charge(0.15 * batch);
    reweight(is_greedy ? kGreedyRule : kRule);
    if (!is_greedy && !pace.repeats() && (incumbent_->has_plan() || incumbent_->is_infeasible())) break;
  }
  quantiles_ = Quantiles(*model_, tables_->risks, choice_of(exclusions_.positions()));
  refresh_due_ = 0;
  reweight({1, 1, 1});
  note_if_best();
  submit_best();
}

}  // namespace allotter::schedule
