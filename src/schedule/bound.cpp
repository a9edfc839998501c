#include "schedule/bound.hpp"

#include <cmath>

#include "core/constants.hpp"
#include "core/summary.hpp"

namespace allotter::schedule {
namespace {

/// The price of a row, or of a period's cut.
struct Price {
  double value = 0;
  double least = -kInfinity;
  double most = kInfinity;
  /// The mean square of its coefficients, by which its steps are scaled.
  double scale = 0;
  double use = 0;
  double direction = 0;
};

class Relaxation {
 public:
  Relaxation(const Model& model, const Choice& guide)
      : model_(model), rows_(static_cast<Index>(model.rows().size())), prices_(rows_ + model.periods()) {
    std::vector<std::vector<Index>> tops;
    for (const std::vector<double>& total : model.deviations(guide)) {
      const auto period = static_cast<Index>(tops.size());
      tops.push_back(greatest(total, model.rank(period)));
      prices_[rows_ + period] = {.least = 0, .most = model.excess_weight()};
    }
    for (const Profile& profile : model.profiles()) {
      double& least = cuts_.emplace_back(profile.is_flat() ? 0 : kInfinity);
      if (profile.is_flat()) continue;
      for (const Index scenario : tops[profile.period]) least = std::min(least, profile.deviation(scenario));
    }
    std::vector<double> counts(prices_.size());
    for (Index placement = 0; placement < model.placements(); ++placement) {
      for_each_term(placement, [&](Index row, double amount) {
        prices_[row].scale += amount * amount;
        ++counts[row];
      });
    }
    for (std::size_t row = 0; row < prices_.size(); ++row) {
      prices_[row].scale = prices_[row].scale > 0 ? prices_[row].scale / counts[row] : 1;
      work_ += 0.003 * (counts[row] + 3);
    }
  }

  [[nodiscard]] double work() const { return work_; }

  /// Lets each job take its cheapest placement at the present prices.
  Bound solve() {
    Bound bound{0, std::vector<double>(model_.placements())};
    double size = 0;
    values_.clear();
    for (Index row = 0; row < std::ssize(prices_); ++row) {
      Price& price = prices_[row];
      const double paid = price.value == 0 ? 0 : price.value * limit(row, price.value);
      bound.value -= paid;
      size += std::abs(paid);
      price.use = 0;
      values_.push_back(price.value);
    }
    for (Index job = 0; job < model_.jobs(); ++job) {
      Index best = model_.placements_of(job).front();
      for (const Index placement : model_.placements_of(job)) {
        double cost = model_.cost(placement);
        for_each_term(placement, [&](Index row, double amount) { cost += values_[row] * amount; });
        bound.surplus[placement] = cost;
        if (cost < bound.surplus[best]) best = placement;
      }
      const double least = bound.surplus[best];
      for (const Index placement : model_.placements_of(job)) bound.surplus[placement] -= least;
      for_each_term(best, [&](Index row, double amount) { prices_[row].use += amount; });
      bound.value += least;
      size += std::abs(least);
    }
    bound.value -= 1e-12 * size;
    return bound;
  }

  /// Moves the prices so that the bound would rise by `rise` if it were linear. False if none can move.
  bool step(double rise) {
    double norm = 0;
    for (Index row = 0; row < std::ssize(prices_); ++row) {
      Price& price = prices_[row];
      const double side = price.value != 0 ? price.value : price.use - limit(row, 1);
      double slope = price.use - limit(row, side);
      if (price.value == 0 && side <= 0) slope = std::min(price.use - limit(row, -1), 0.0);
      price.direction = 0.7 * price.direction + 0.3 * slope;
      if (price.value == (price.direction > 0 ? price.most : price.least)) price.direction = 0;
      if (price.value == 0 && slope == 0) price.direction = 0;
      norm += price.direction * price.direction / price.scale;
    }
    if (!(norm > 0 && norm < kInfinity)) return false;
    for (Price& price : prices_) {
      const double moved =
          std::clamp(price.value + rise / norm * price.direction / price.scale, price.least, price.most);
      price.value = moved * price.value < 0 ? 0 : moved;
    }
    return true;
  }

 private:
  /// The limit that a price of this sign stands for.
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
  Index rows_;
  std::vector<Price> prices_;
  std::vector<double> values_;
  /// By profile.
  std::vector<double> cuts_;
  double work_ = 1;
};

}  // namespace

Candidates Bound::candidates(const Model& model, const Choice& choice, double objective) const {
  if (surplus.empty()) return all_candidates(model);
  Candidates kept(model.jobs());
  for (Index placement = 0; placement < model.placements(); ++placement) {
    const Index job = model.placement(placement).job;
    if (placement == choice[job] || value + surplus[placement] <= objective) kept[job].push_back(placement);
  }
  return kept;
}

double simple_bound(const Model& model) {
  double bound = 0;
  for (Index job = 0; job < model.jobs(); ++job) {
    double least = kInfinity;
    for (const Index placement : model.placements_of(job)) least = std::min(least, model.cost(placement));
    bound += least;
  }
  return bound;
}

Bound lagrangian_bound(const Model& model, const Choice& guide, double objective, double until, Pace& pace) {
  constexpr int kMostSteps = 3000;
  Bound best;
  if (pace.over()) return best;
  Relaxation relaxation(model, guide);
  double share = 0.1;
  for (int failures = 0, steps = 0; share > 1e-4 && steps < kMostSteps && !pace.over(until); ++steps) {
    Bound bound = relaxation.solve();
    pace.charge(relaxation.work());
    const double value = bound.value;
    if (value > best.value) {
      best = std::move(bound);
      share = std::min(share * 1.1, 1.0);
      failures = 0;
    } else if (++failures % 8 == 0) {
      share *= 0.6;
    }
    if (relative_gap(objective, best.value) < kProofGap || !relaxation.step(share * (objective - best.value)))
      break;
  }
  return best;
}

}  // namespace allotter::schedule
