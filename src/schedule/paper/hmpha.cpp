#include <cassert>
#include <cmath>

#include "core/base/constants.hpp"
#include "schedule/mip/exact.hpp"
#include "schedule/paper/paper.hpp"

namespace allotter::schedule {
namespace {

/// The paper's settings for its annealing.
constexpr double kStallSeconds = 200;
constexpr double kCooling = 0.95;
constexpr double kLastTemperature = 1e-5;
/// The paper solves its linear models with CPLEX, whose default gap this is.
constexpr double kLinearGap = 1e-4;
/// Shares of the time left. The first two phases gain the most, but must leave some time to the next.
constexpr double kLinearShare = 0.9;
constexpr double kPerturbationShare = 0.7;
constexpr Index kPlacementsPerThread = 2000;  // With fewer, a round is quicker than starting a thread.

/// Model (P2): each placement pays for the excess of its own quantile over its own mean.
std::vector<double> linear_costs(const Model& model) {
  const std::vector<double> own_excess = mapped(model.profiles(), [&](const Profile& profile) {
    return profile.is_flat() ? 0
                             : profile.deviation(greatest(profile.values, model.rank(profile.period)).back());
  });
  std::vector<double> costs;
  for (Index placement = 0; placement < model.placements(); ++placement) {
    double& cost = costs.emplace_back(model.cost(placement));
    model.for_each_profile(
        placement, [&](Index index) { cost += model.excess_weight() * std::max(own_excess[index], 0.0); });
  }
  return costs;
}

/// A plan that single moves are tried on. Each thread has its own copy.
class Neighbourhood {
 public:
  Neighbourhood(const Model& model, const Tables& tables, const Choice& choice)
      : model_(model), table_(tables.risks), choice_(choice) {
    for (const Index placement : choice) add_loads(placement, 1);
  }

  [[nodiscard]] const Choice& choice() const { return choice_; }

  /// An entry of the change matrix, or infinity if it is more than `most`.
  double objective_change(Index placement, double most) {
    const Move move = move_to(placement);
    const double mean_change = model_.cost(placement) - model_.cost(choice_[model_.placement(placement).job]);
    return quantiles_.try_move(move, most - mean_change) ? mean_change + quantiles_.change() : kInfinity;
  }

  [[nodiscard]] bool breaks_a_precedence(Index placement) const {
    const Placement& own = model_.placement(placement);
    const auto is_too_soon = [&](const Precedence& link) {
      return model_.placement(choice_[link.after]).start < own.end + link.lag;
    };
    return own.start < model_.ready_time(own.job, choice_) ||
           std::ranges::any_of(model_.order().out_of(own.job), is_too_soon);
  }

  bool breaks_an_exclusion(Index placement) {
    const Move move = move_to(placement);
    const bool breaks = exclusions_.apply(move) > 0;
    exclusions_.undo(move);
    return breaks;
  }

  double violation_change(Index placement) {
    const Index from = choice_[model_.placement(placement).job];
    saved_.clear();
    double change = add_loads(from, -1);
    change += add_loads(placement, 1);
    for (const auto& [row, use] : std::views::reverse(saved_)) use_[row] = use;
    return change;
  }

  void take(Index placement) {
    Index& held = choice_[model_.placement(placement).job];
    [[maybe_unused]] const double change = objective_change(placement, kInfinity);
    quantiles_.commit();
    exclusions_.apply(move_to(placement));
    assert(matches_rescore(model_, table_, exclusions_.positions(), move_to(placement), change) &&
           "a move's delta is wrong");
    add_loads(held, -1);
    add_loads(placement, 1);
    held = placement;
  }

  [[nodiscard]] double objective() const {
    double sum = quantiles_.cost();
    for (const Index placement : choice_) sum += model_.cost(placement);
    return sum;
  }

  [[nodiscard]] double violation() const {
    double sum = 0;
    for (Index row = 0; row < model_.resources() * model_.periods(); ++row) sum += violation_of(row);
    return sum;
  }

 private:
  [[nodiscard]] Move move_to(Index placement) const {
    const Index job = model_.placement(placement).job;
    return Move({job, choice_[job], placement});
  }

  [[nodiscard]] double violation_of(Index row) const {
    return std::max({use_[row] - model_.rows()[row].high, model_.rows()[row].low - use_[row], 0.0});
  }

  double add_loads(Index placement, double sign) {
    double change = 0;
    model_.for_each_use(placement, [&](Index row, double amount) {
      if (model_.rows()[row].rule >= model_.resources()) return;
      saved_.emplace_back(row, use_[row]);
      change -= violation_of(row);
      use_[row] += sign * amount;
      change += violation_of(row);
    });
    return change;
  }

  const Model& model_;
  const RiskTable& table_;
  Choice choice_;
  Quantiles quantiles_{model_, table_, choice_};
  ExclusionPenalty exclusions_{model_, choice_};
  std::vector<double> use_ = std::vector<double>(model_.rows().size());
  std::vector<std::pair<Index, double>> saved_;
};

/// Only the model's final solution counts, as in the paper, unless the run ends before it.
void solve_linear(const Model& model, const std::vector<double>& costs, Incumbent& incumbent, double until,
                  Pace& pace) {
  if (pace.over(until)) return;
  const Formulation formulation(model, all_candidates(model),
                                [&](Index placement) { return costs[placement]; });
  const mip::Request request{
      .until = until, .gap = kLinearGap, .start = formulation.values_of(incumbent.plan().value_or(Choice()))};
  const mip::Outcome outcome = mip::solve(formulation.mip(), request, pace);
  if (outcome.ending == mip::Ending::infeasible) incumbent.prove_infeasible();
  if (outcome.ending == mip::Ending::solved || !outcome.values.empty())
    incumbent.consider(formulation.choice_of(outcome.values));
}

struct Neighbour {
  double fitness_change = kInfinity;
  Index placement = kNone;
  /// The neighbours seen, accepted or not.
  Index count = 0;
};

void anneal(const Model& model, const Tables& tables, Incumbent& incumbent, double temperature, Pace& pace) {
  const int threads = std::clamp(model.placements() / kPlacementsPerThread, 1, pace.run().threads());
  std::vector<Neighbourhood> copies(threads, Neighbourhood(model, tables, *incumbent.plan()));
  Random random(pace.run().options().seed);
  double improved_at = pace.now();
  for (std::uint64_t round = 0; !pace.over(improved_at + kStallSeconds); ++round) {
    // For each thread, the fittest of its share of the neighbours that pass the Metropolis rule.
    std::vector<Neighbour> found(threads);
    pace.in_parallel(threads, [&](int thread, Pace& own) {
      Neighbourhood& moves = copies[thread];
      Neighbour best;
      for (Index job = thread; job < model.jobs() && !pace.run().should_stop(); job += threads) {
        Random draws = random.split(round).split(job);
        for (const Index placement : model.placements_of(job)) {
          if (placement == moves.choice()[job] || moves.breaks_a_precedence(placement) ||
              moves.breaks_an_exclusion(placement))
            continue;
          const double objective_change = moves.objective_change(placement, 0);
          if (objective_change > 0) continue;
          ++best.count;
          const double change = objective_change + moves.violation_change(placement);
          if (change < best.fitness_change && change <= temperature * draws.exponential())
            best = {change, placement, best.count};
        }
      }
      found[thread] = best;
      own.charge(1 + 0.2 * model.placements() / threads);
    });
    // With no neighbour at all, no temperature can move the plan again.
    if (std::ranges::max(found, {}, &Neighbour::count).count == 0) return;
    if (const Index placement = std::ranges::min(found, {}, &Neighbour::fitness_change).placement;
        placement != kNone) {
      for (Neighbourhood& moves : copies) moves.take(placement);
      const double before = incumbent.cost();
      if (copies[0].violation() == 0 && copies[0].objective() < before)
        incumbent.consider(copies[0].choice());
      if (incumbent.cost() < before) improved_at = pace.now();
    }
    temperature *= kCooling;
    if (temperature < kLastTemperature)
      temperature = random.uniform() * std::abs(copies[0].objective() + copies[0].violation());
  }
}

}  // namespace

std::vector<Phase> solve_hmpha(const Model& model, const Tables& tables, Incumbent& incumbent, Pace& pace) {
  if (pace.over()) return {};
  const std::vector<double> costs = linear_costs(model);
  incumbent.enter("linear model");
  solve_linear(model, costs, incumbent, pace.after_share(kLinearShare), pace);
  if (!incumbent.has_plan() && !incumbent.is_infeasible())
    decide_feasibility(model, incumbent, pace.end(), pace);
  if (!incumbent.has_plan()) return {};
  const Phase linear{"linear", pace.run().seconds(), incumbent.cost()};

  incumbent.enter("perturbation");
  const double until = pace.after_share(kPerturbationShare);
  for (double before = kInfinity; incumbent.cost() < before && !pace.over(until);) {
    before = incumbent.cost();
    Neighbourhood moves(model, tables, *incumbent.plan());
    std::vector<double> perturbed = costs;
    for (Index placement = 0; placement < model.placements() && !pace.over(until); ++placement)
      perturbed[placement] += moves.objective_change(placement, kInfinity);
    solve_linear(model, perturbed, incumbent, until, pace);
  }
  const Phase perturbation{"perturbation", pace.run().seconds(), incumbent.cost()};

  incumbent.enter("annealing");
  anneal(model, tables, incumbent, 1 / std::max(std::abs(linear.objective), 1e-9), pace);
  return {linear, perturbation, {"annealing", pace.run().seconds(), incumbent.cost()}};
}

}  // namespace allotter::schedule
