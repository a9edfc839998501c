#include "schedule/bound/bound.hpp"

#include <cmath>

#include "core/base/constants.hpp"
#include "core/run/summary.hpp"
#include "schedule/bound/quantile_cuts.hpp"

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

/// Sets the surpluses and the value of a bound. Returns the placements that the jobs take.
template <class CostOf>
Choice let_jobs_choose(const Model& model, std::span<const double> row_prices, CostOf risk_cost_of,
                       Bound& bound) {
  bound = {0, std::vector<double>(model.placements())};
  double size = 0;
  for (std::size_t row = 0; row < model.rows().size(); ++row) {
    const double price = row_prices[row];
    const double paid = price == 0 ? 0 : price * (price > 0 ? model.rows()[row].high : model.rows()[row].low);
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
      model.for_each_load(placement, [&](Index row, double amount) { add(row_prices[row] * amount); });
      model.for_each_profile(placement, [&](Index profile) { add(risk_cost_of(profile)); });
      bound.surplus[placement] = cost - kRoundingShare * own_size;
      if (bound.surplus[placement] < bound.surplus[best]) best = placement;
    }
    const double least = bound.surplus[best];
    for (const Index placement : model.placements_of(job)) bound.surplus[placement] -= least;
    bound.value += least;
    size += std::abs(least);
    choice.push_back(best);
  }
  bound.value -= kRoundingShare * size;
  return choice;
}

/// By profile, its coefficient in its period's best cut for this plan. The periods that time runs out for get
/// zeros.
std::vector<double> cuts_for(const Model& model, const Choice& guide, Pace& pace) {
  std::vector<std::vector<Share>> running(model.periods());
  for (const Index placement : guide) {
    model.for_each_profile(placement, [&](Index index) {
      running[model.profiles()[index].period].push_back({&model.profiles()[index], 1});
    });
  }
  std::vector<std::vector<Index>> profiles(model.periods());
  for (Index index = 0; index < std::ssize(model.profiles()); ++index) {
    if (!model.profiles()[index].is_flat()) profiles[model.profiles()[index].period].push_back(index);
  }
  std::vector<double> coefficients(model.profiles().size());
  const int threads = model.profiles().size() > kProfilesForThreads ? pace.run().threads() : 1;
  pace.in_parallel(threads, [&](int thread, Pace& own) {
    for (Index period = thread; period < model.periods() && !own.over(); period += threads) {
      if (profiles[period].empty()) continue;
      // Where nothing runs, the cut is made for a little of every job.
      for (std::size_t at = running[period].empty() ? 0 : profiles[period].size();
           at < profiles[period].size(); ++at)
        running[period].push_back({&model.profiles()[profiles[period][at]], 1});
      const Separation found = separate(model, period, running[period], own);
      for (const Index index : profiles[period])
        coefficients[index] = found.cut.coefficient(model, model.profiles()[index]);
      own.charge(found.work +
                 0.012 * static_cast<double>(profiles[period].size() * found.cut.scenarios.size()));
    }
  });
  return coefficients;
}

class Subgradient {
 public:
  Subgradient(const Model& model, std::vector<double> cuts)
      : model_(model),
        rows_(static_cast<Index>(model.rows().size())),
        prices_(rows_ + model.periods()),
        cuts_(std::move(cuts)) {
    for (Index period = 0; period < model.periods(); ++period)
      prices_[rows_ + period] = {.value = model.excess_weight(), .least = 0, .most = model.excess_weight()};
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
    values_.clear();
    for (Price& price : prices_) {
      price.use = 0;
      values_.push_back(price.value);
    }
    Bound bound;
    const auto risk_cost_of = [&](Index index) {
      return values_[rows_ + model_.profiles()[index].period] * cuts_[index];
    };
    for (const Index placement : let_jobs_choose(model_, values_, risk_cost_of, bound))
      for_each_term(placement, [&](Index row, double amount) { prices_[row].use += amount; });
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
      // Averaging with the earlier directions damps the subgradient's zigzag.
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

Bound bound_at(const Model& model, const Prices& prices, Pace& pace) {
  Bound bound;
  double terms = 0;
  const auto risk_cost_of = [&](Index profile) {
    ++terms;
    return prices.of_profile[profile];
  };
  let_jobs_choose(model, prices.of_row, risk_cost_of, bound);
  pace.charge(1 + 0.01 * (terms + model.placements()));
  return std::isfinite(bound.value) ? bound : Bound();
}

Bound lagrangian_bound(const Model& model, const Choice& guide, double objective, double until, Pace& pace) {
  constexpr int kMostSteps = 3000;
  Bound best;
  if (pace.over()) return best;
  constexpr double kCutsShare = 0.1;
  Pace cutting = pace.until(pace.after_share(kCutsShare));
  std::vector<double> cuts = cuts_for(model, guide, cutting);
  pace.catch_up(cutting);
  if (pace.over()) return best;
  Subgradient relaxation(model, std::move(cuts));
  // The share of Polyak's step grows on a gain, and shrinks after a run of failures.
  double share = 0.1;
  for (int failures = 0, steps = 0; share > 1e-4 && steps < kMostSteps && (steps == 0 || !pace.over(until));
       ++steps) {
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
