#include "schedule/bound/lagrangian.hpp"

#include <cmath>

#include "core/base/constants.hpp"
#include "core/run/summary.hpp"
#include "schedule/bound/quantile_cuts.hpp"

namespace allotter::schedule {
namespace {

constexpr int kMostSteps = 3000;    // By then the LP gains more in the same time.
constexpr double kCutsShare = 0.1;  // Of the time left. Without cuts, the bound misses the whole excess.
constexpr double kNewShare = 0.3;   // Of a direction. The rest is the last one, which damps the zigzag.
/// The share of Polyak's step starts low, since the target is a plan far above the bound. It grows after each
/// gain and shrinks after a run of failures, until it is too small to matter.
constexpr double kFirstStep = 0.1, kLastStep = 1e-4, kStepGrowth = 1.1, kStepDecay = 0.6;
constexpr int kFailuresPerDecay = 8;

/// The multiplier of a row, or of a period's cut.
struct Multiplier {
  double value = 0;
  double least = -kInfinity;
  double most = kInfinity;
  /// The mean square of its coefficients, by which its steps are scaled.
  double scale = 0;
  double use = 0;
  double direction = 0;
};

/// Solves the Lagrangian subproblem, which sets the bound. Returns the placements that the jobs take.
Choice solve_subproblem(const Model& model, const auto& of_row, const auto& risk_cost_of, Bound& bound) {
  bound = {0, std::vector<double>(model.placements())};
  double size = 0;
  for (std::size_t row = 0; row < model.rows().size(); ++row) {
    const double multiplier = of_row[row];
    const double paid =
        multiplier == 0 ? 0 : multiplier * (multiplier > 0 ? model.rows()[row].high : model.rows()[row].low);
    bound.value -= paid;
    size += std::abs(paid);
  }
  Choice choice;
  for (Index job = 0; job < model.jobs(); ++job) {
    Index best = model.placements_of(job).front();
    for (const Index placement : model.placements_of(job)) {
      double cost = model.cost(placement);
      double own_size = std::abs(cost);
      const auto add = [&](double term) {
        cost += term;
        own_size += std::abs(term);
      };
      model.for_each_load(placement, [&](Index row, double amount) { add(of_row[row] * amount); });
      model.for_each_profile(placement, [&](Index profile) { add(risk_cost_of(profile)); });
      bound.reduced_cost[placement] = cost - kRoundingShare * own_size;
      if (bound.reduced_cost[placement] < bound.reduced_cost[best]) best = placement;
    }
    const double least = bound.reduced_cost[best];
    for (const Index placement : model.placements_of(job)) bound.reduced_cost[placement] -= least;
    bound.value += least;
    size += std::abs(least);
    choice.push_back(best);
  }
  bound.value -= kRoundingShare * size;
  return choice;
}

/// By profile, its coefficient in its period's best cut for this plan, or 0 if time ran out before that.
std::vector<double> cuts_for(const Model& model, const Choice& guide, Pace& pace) {
  std::vector<double> shares(model.profiles().size());
  for (const Index placement : guide)
    model.for_each_profile(placement, [&](Index index) { shares[index] = 1; });
  const auto profiles = profiles_by_period(model);
  std::vector<double> coefficients(shares.size());
  for_each_period(model, shares.size() > kProfilesForThreads, pace, [&](Index period, Pace& own) {
    if (profiles[period].empty()) return;
    std::vector<Share> running = running_in(model, profiles[period], shares);
    // Where nothing runs, the cut is made for all jobs together.
    if (running.empty()) {
      for (const Index index : profiles[period]) running.push_back({&model.profiles()[index], 1});
    }
    const std::vector<double> found =
        separate(model, period, running, own).coefficients(model, profiles[period], own);
    for (std::size_t at = 0; at < found.size(); ++at) coefficients[profiles[period][at]] = found[at];
  });
  return coefficients;
}

class Subgradient {
 public:
  Subgradient(const Model& model, std::vector<double> cuts) : model_(model), cuts_(std::move(cuts)) {
    for (Index period = 0; period < model.periods(); ++period)
      multipliers_[rows_ + period] = {
          .value = model.excess_weight(), .least = 0, .most = model.excess_weight()};
    std::vector<double> counts(multipliers_.size());
    for (Index placement = 0; placement < model.placements(); ++placement) {
      for_each_term(placement, [&](Index row, double amount) {
        multipliers_[row].scale += amount * amount;
        ++counts[row];
      });
    }
    for (std::size_t row = 0; row < multipliers_.size(); ++row) {
      multipliers_[row].scale = multipliers_[row].scale > 0 ? multipliers_[row].scale / counts[row] : 1;
      work_ += 0.003 * (counts[row] + 3);
    }
  }

  [[nodiscard]] double work() const { return work_; }

  /// Lets each job take its cheapest placement at the present multipliers.
  Bound solve() {
    for (Multiplier& multiplier : multipliers_) multiplier.use = 0;
    Bound bound;
    const auto risk_cost_of = [&](Index index) {
      return multipliers_[rows_ + model_.profiles()[index].period].value * cuts_[index];
    };
    const auto of_rows = std::views::transform(multipliers_, &Multiplier::value);
    for (const Index placement : solve_subproblem(model_, of_rows, risk_cost_of, bound))
      for_each_term(placement, [&](Index row, double amount) { multipliers_[row].use += amount; });
    return bound;
  }

  /// Moves the multipliers so that the bound would rise by `rise` if it were linear. False if none can move.
  bool step(double rise) {
    double norm = 0;
    for (Index row = 0; row < std::ssize(multipliers_); ++row) {
      Multiplier& multiplier = multipliers_[row];
      const double side = multiplier.value != 0 ? multiplier.value : multiplier.use - limit(row, 1);
      double slope = multiplier.use - limit(row, side);
      if (multiplier.value == 0 && side <= 0) slope = std::min(multiplier.use - limit(row, -1), 0.0);
      multiplier.direction = (1 - kNewShare) * multiplier.direction + kNewShare * slope;
      if (multiplier.value == (multiplier.direction > 0 ? multiplier.most : multiplier.least))
        multiplier.direction = 0;
      if (multiplier.value == 0 && slope == 0) multiplier.direction = 0;
      norm += multiplier.direction * multiplier.direction / multiplier.scale;
    }
    if (!(norm > 0 && norm < kInfinity)) return false;
    for (Multiplier& multiplier : multipliers_) {
      const double moved =
          std::clamp(multiplier.value + rise / norm * multiplier.direction / multiplier.scale,
                     multiplier.least, multiplier.most);
      multiplier.value = moved * multiplier.value < 0 ? 0 : moved;
    }
    return true;
  }

 private:
  /// The limit that a multiplier of this sign belongs to.
  [[nodiscard]] double limit(Index row, double sign) const {
    if (row >= rows_) return 0;
    return sign > 0 ? model_.rows()[row].high : model_.rows()[row].low;
  }

  template <class Visit>
  void for_each_term(Index placement, Visit visit) const {
    model_.for_each_load(placement, visit);
    model_.for_each_profile(
        placement, [&](Index index) { visit(rows_ + model_.profiles()[index].period, cuts_[index]); });
  }

  const Model& model_;
  Index rows_ = static_cast<Index>(model_.rows().size());
  /// Those of the rows, and then those of the periods' cuts.
  std::vector<Multiplier> multipliers_ = std::vector<Multiplier>(rows_ + model_.periods());
  /// By profile.
  std::vector<double> cuts_;
  double work_ = 1;
};

}  // namespace

Candidates Bound::candidates(const Model& model, const Choice& choice, double objective) const {
  if (reduced_cost.empty()) return all_candidates(model);
  Candidates kept(model.jobs());
  for (Index placement = 0; placement < model.placements(); ++placement) {
    const Index job = model.placement(placement).job;
    if (placement == choice[job] || value + reduced_cost[placement] <= objective)
      kept[job].push_back(placement);
  }
  return kept;
}

void keep_least(std::vector<Index>& items, std::span<const double> values, std::ptrdiff_t count) {
  count = std::min(count, std::ssize(items));
  std::ranges::partial_sort(items, items.begin() + count, {},
                            [&](Index at) { return std::pair(values[at], at); });
  items.resize(count);
}

double simple_bound(const Model& model) {
  double bound = 0;
  const auto cost_of = [&](Index placement) { return model.cost(placement); };
  for (Index job = 0; job < model.jobs(); ++job)
    bound += std::ranges::min(model.placements_of(job) | std::views::transform(cost_of));
  return bound;
}

Bound bound_at(const Model& model, const Multipliers& multipliers, Pace& pace) {
  Bound bound;
  double terms = 0;
  const auto risk_cost_of = [&](Index profile) {
    ++terms;
    return multipliers.of_profile[profile];
  };
  solve_subproblem(model, multipliers.of_row, risk_cost_of, bound);
  pace.charge(1 + 0.01 * (terms + model.placements()));
  return std::isfinite(bound.value) ? bound : Bound();
}

Bound lagrangian_bound(const Model& model, const Choice& guide, double objective, double until, Pace& pace) {
  Bound best;
  if (pace.over()) return best;
  Pace cutting = pace.until(pace.after_share(kCutsShare));
  std::vector<double> cuts = cuts_for(model, guide, cutting);
  pace.catch_up(cutting);
  if (pace.over()) return best;
  Subgradient relaxation(model, std::move(cuts));
  double share = kFirstStep;
  for (int failures = 0, steps = 0;
       share > kLastStep && steps < kMostSteps && (steps == 0 || !pace.over(until)); ++steps) {
    Bound bound = relaxation.solve();
    pace.charge(relaxation.work());
    if (bound.value > best.value) {
      best = std::move(bound);
      share = std::min(share * kStepGrowth, 1.0);
      failures = 0;
    } else if (++failures % kFailuresPerDecay == 0) {
      share *= kStepDecay;
    }
    if (relative_gap(objective, best.value) < kProofGap || !relaxation.step(share * (objective - best.value)))
      break;
  }
  return best;
}

}  // namespace allotter::schedule
