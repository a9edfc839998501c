#include "schedule/anneal/annealer.hpp"

#include <cmath>
#include <utility>

namespace allotter::schedule {
namespace {

/// The temperature falls from this share of a large job's stake to that share of a small job's.
constexpr double kHottest = 0.4;
constexpr double kColdest = 0.1;
/// Over a cooling, a rule that is always broken gains this much in the logarithm of its weight.
constexpr double kWeightGrowth = 300;
/// At first, how many times faster a weight fades while its rule holds. It falls to 0.
constexpr double kFirstFading = 4;
/// No breach costs less than this many temperatures.
constexpr double kLeastWeight = 0.2;
constexpr Index kGroup = 32;

/// For each job, about how much its placement can change the objective. Sorted, and without zeros.
std::vector<double> stakes(const Model& model, const TailTable& tails) {
  std::vector<double> all;
  std::vector<double> costs;
  for (Index job = 0; job < model.jobs(); ++job) {
    std::vector<double> spreads;
    costs.clear();
    for (const Index placement : model.placements_of(job)) {
      costs.push_back(model.cost(placement));
      double& spread = spreads.emplace_back();
      for (const auto& term : tails.terms[placement])
        spread += tails.profiles[term.profile].spread * model.excess_weight();
    }
    if (costs.size() < 2) continue;
    std::ranges::sort(costs);
    std::ranges::sort(spreads);
    // The dearest starts are left out: some are priced so as never to be used.
    const auto dearer = std::ranges::upper_bound(costs, costs[0]);
    const double range =
        dearer == costs.end() ? 0 : std::max(costs[costs.size() * 2 / 3], *dearer) - costs[0];
    const double stake = range + spreads[spreads.size() / 2];
    if (stake > 1e-12 * std::abs(costs[0])) all.push_back(stake);
  }
  std::ranges::sort(all);
  return all;
}

}  // namespace

Annealer::Annealer(const Model& model, const Tables& tables, Record& record, const Choice& choice,
                   Random random)
    : model_(&model),
      tables_(&tables),
      record_(&record),
      random_(random),
      proposer_(model),
      shifter_(model),
      loads_(tables.loads, choice),
      clashes_(model, choice),
      tails_(model, tables.tails, choice),
      forecast_(model, tables.tails) {
  if (const std::vector<double> all = stakes(model, tables.tails); !all.empty()) {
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
  return static_cast<Index>(std::clamp<std::size_t>(weights, 1024, 8192));
}

void Annealer::try_group(double temperature, bool may_mend) {
  // Most of a move's time is spent waiting for memory, so each stage asks early for what the next needs.
  std::array<Move, kGroup> moves;
  std::array<double, kGroup> allowances{};
  proposer_.draw(clashes_.positions(), random_, moves);
  const double relief = may_mend ? hottest_ * penalty_ : 0;
  for (Index at = 0; at < kGroup; ++at) {
    for (const Step& step : moves[at]) forecast_.prefetch(step);
    allowances[at] = temperature * random_.quick_exponential();
  }
  Index kept = 0;
  for (Index at = 0; at < kGroup; ++at) {
    const bool has_chance =
        !moves[at].empty() && forecast_.least_change(moves[at]) - relief <= allowances[at];
    moves[kept] = moves[at];
    allowances[kept] = allowances[at];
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
      tables_->tails.terms.prefetch_place(placement);
      model_->prefetch(placement);
    });
    for_placements(at + 1, [&](Index placement) {
      tables_->loads.loads.prefetch_items(placement);
      tables_->tails.terms.prefetch_items(placement);
    });
    if (at >= 0 && moves[at].starts_from(clashes_.positions()) && attempt(moves[at], allowances[at]))
      proposer_.note_taken(moves[at]);
  }
  work_ += 0.04 * kGroup + 0.25 * kept;
}

void Annealer::try_chains(double temperature, bool may_mend) {
  std::array<Move, kGroup> moves;
  proposer_.draw(clashes_.positions(), random_, moves);
  for (const Move& move : moves) {
    if (move.empty() || !move.starts_from(clashes_.positions())) continue;
    const Steps steps = shifter_.widen(move, clashes_.positions());
    const double allowance = temperature * random_.quick_exponential();
    work_ += 0.05 * static_cast<double>(steps.size());
    if (steps.empty() || forecast_.least_change(steps) - (may_mend ? hottest_ * penalty_ : 0) > allowance)
      continue;
    work_ += 0.15 * static_cast<double>(steps.size());
    if (attempt(steps, allowance)) proposer_.note_taken(move);
  }
  work_ += 0.04 * kGroup;
}

template <class AnySteps>
inline bool Annealer::attempt(const AnySteps& move, double allowance) {
  const double hope = forecast_.least_change(move);
  double penalty_change = clashes_.apply(move);
  if (hope + hottest_ * (penalty_change - penalty_) > allowance) {
    clashes_.undo(move);
    return false;
  }
  penalty_change += loads_.apply(move);
  allowance -= hottest_ * penalty_change;
  double mean_change = 0;
  for (const Step& step : move) mean_change += model_->cost(step.to) - model_->cost(step.from);
  if (hope > allowance || !tails_.try_move(move, allowance - mean_change)) {
    loads_.undo(move);
    clashes_.undo(move);
    return false;
  }
  cost_ += mean_change + tails_.change();
  tails_.commit();
  loads_.commit(move);
  clashes_.commit(move);
  penalty_ = is_valid() ? 0 : penalty_ + penalty_change;
  note_if_best();
  return true;
}

void Annealer::note_if_best() {
  if (!is_valid() || !(cost_ < best_cost_ - 1e-12 * std::abs(cost_))) return;
  best_ = clashes_.choice();
  best_cost_ = cost_;
  is_handed_in_ = false;
}

void Annealer::hand_in() {
  if (!std::exchange(is_handed_in_, true) && !record_->consider(best_)) {
    // Whole steps let through a workload that is just outside its limits.
    best_.clear();
    best_cost_ = std::numeric_limits<double>::infinity();
  }
}

void Annealer::reweight(const Reweighting& rule) {
  penalty_ = loads_.reweight(rule) + clashes_.reweight(rule);
  cost_ = tails_.cost();
  for (const Position& position : clashes_.positions()) cost_ += model_->cost(position.placement);
}

void Annealer::cool(const Cooling& cooling, double until, Pace& pace) {
  constexpr double kSecondsBetweenReports = 0.25;
  const auto progress_now = [&] {
    const double share = std::clamp((pace.now() - cooling.begin) / (cooling.end - cooling.begin), 0.0, 1.0);
    return cooling.first_progress + (1 - cooling.first_progress) * share;
  };
  const Index batch = proposer_.movable_jobs() > 0 ? moves_per_batch() : 0;
  double progress = progress_now();
  double next_report = pace.now() + kSecondsBetweenReports;
  energy_ = cost_ + hottest_ * penalty_;
  while (batch > 0 && !pace.over(until)) {
    const double temperature = hottest_ * std::pow(coldest_ / hottest_, progress);
    constexpr double kQuenchShare = 0.03;
    const double quench = std::min(1.0, (1 - progress) / kQuenchShare);
    if (forecast_due_ <= 0) {
      // Refreshing then takes about a twentieth of the work.
      forecast_due_ = 20 * (forecast_.refresh(tails_) + 0.1 * model_->jobs());
      proposer_.refocus();
    }
    for (Index group = 0; group < batch / kGroup; ++group) {
      model_->has_precedences() ? try_chains(quench * temperature, group % 2 == 0)
                                : try_group(quench * temperature, group % 2 == 0);
    }
    moves_ += batch;
    const double work = std::exchange(work_, 0) + 0.008 * static_cast<double>(tails_.take_work());
    pace.charge(work);
    forecast_due_ -= work;

    const double before = std::exchange(progress, progress_now());
    const double growth = std::min(kWeightGrowth * (progress - before) / (1 - cooling.first_progress), 0.3);
    const double fading = kFirstFading * std::pow(std::max(1 - progress / 0.9, 0.0), 2);
    reweight({static_cast<float>(1 + growth), static_cast<float>(1 / (1 + growth * fading)),
              static_cast<float>(kLeastWeight * temperature / hottest_)});
    energy_ += std::min(100 * (progress - before), 1.0) * (cost_ + hottest_ * penalty_ - energy_);
    if (pace.now() < next_report) continue;
    hand_in();
    next_report = pace.now() + kSecondsBetweenReports;
  }
  hand_in();
}

void Annealer::repair(double until, Pace& pace) {
  const Index batch = moves_per_batch();
  while (proposer_.movable_jobs() > 0 && !is_valid() && !pace.over(until)) {
    for (Index count = 0; count < batch && !is_valid(); ++count) {
      Move move;
      proposer_.draw(clashes_.positions(), random_, {&move, 1});
      const Steps steps = model_->has_precedences() ? shifter_.widen(move, clashes_.positions()) : move;
      const float clashes = model_->has_precedences() ? clashes_.apply(steps) : clashes_.apply(move);
      if (loads_.apply(steps) + clashes <= 0.1 * random_.quick_exponential()) {
        loads_.commit(steps);
        clashes_.commit(steps);
      } else {
        loads_.undo(steps);
        clashes_.undo(steps);
      }
    }
    pace.charge(0.15 * batch);
    // Rules that stay broken gain weight far faster than others lose it, to force a way out.
    reweight({1.05F, 0.999F, 1});
    if (!pace.repeats() && (record_->has_plan() || record_->is_infeasible())) break;
  }
  tails_ = Tails(*model_, tables_->tails, clashes_.choice());
  reweight({1, 1, 1});
  note_if_best();
  hand_in();
}

}  // namespace allotter::schedule
