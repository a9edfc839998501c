#include "schedule/paper/hmpha.hpp"

#include <cmath>

#include "core/base/constants.hpp"
#include "schedule/mip/exact.hpp"

namespace allotter::schedule {
namespace {

constexpr double kStallSeconds = 200;
constexpr double kCooling = 0.95;
constexpr double kLastTemperature = 1e-5;
/// The paper solves its linear models with CPLEX, whose default gap this is.
constexpr double kLinearGap = 1e-4;

/// Model (P2): each placement pays for the excess of its own quantile over its own mean.
std::vector<double> linear_costs(const Model& model) {
  std::vector<double> own_excess;
  for (const Profile& profile : model.profiles()) {
    own_excess.push_back(
        profile.is_flat() ? 0
                          : profile.deviation(greatest(profile.values, model.rank(profile.period)).back()));
  }
  std::vector<double> costs;
  for (Index placement = 0; placement < model.placements(); ++placement) {
    double& cost = costs.emplace_back(model.cost(placement));
    model.for_each_profile(
        placement, [&](Index index) { cost += model.excess_weight() * std::max(own_excess[index], 0.0); });
  }
  return costs;
}

/// A plan that single moves are tried on. Each thread has its own copy.
class Walker {
 public:
  Walker(const Model& model, const Tables& tables, const Choice& choice)
      : model_(model),
        choice_(choice),
        tails_(model, tables.tails, choice),
        clashes_(model, choice),
        use_(model.rows().size()) {
    for (const Index placement : choice) add_loads(placement, 1);
  }

  [[nodiscard]] const Choice& choice() const { return choice_; }

  /// An entry of the change matrix, or infinity if it is more than `most`.
  double objective_change(Index placement, double most) {
    const Move move = move_to(placement);
    const double mean_change = model_.cost(placement) - model_.cost(choice_[model_.placement(placement).job]);
    return tails_.try_move(move, most - mean_change) ? mean_change + tails_.change() : kInfinity;
  }

  [[nodiscard]] bool breaks_a_precedence(Index placement) const {
    const Placement& own = model_.placement(placement);
    return own.start < model_.ready_time(own.job, choice_) ||
           std::ranges::any_of(
               model_.order().out_of(own.job),
               [&](const Precedence& link) {
                 return model_.placement(choice_[link.after]).start < own.end + link.lag;
               });
  }

  bool breaks_an_exclusion(Index placement) {
    const Move move = move_to(placement);
    const bool breaks = clashes_.apply(move) > 0;
    clashes_.undo(move);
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
    objective_change(placement, kInfinity);
    tails_.commit();
    clashes_.apply(move_to(placement));
    add_loads(held, -1);
    add_loads(placement, 1);
    held = placement;
  }

  [[nodiscard]] double objective() const {
    double sum = tails_.cost();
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
  Choice choice_;
  Tails tails_;
  Clashes clashes_;
  std::vector<double> use_;
  std::vector<std::pair<Index, double>> saved_;
};

class Hmpha {
 public:
  Hmpha(const Model& model, const Tables& tables, Record& record, Pace& pace)
      : model_(model), tables_(tables), record_(record), pace_(pace), random_(pace.run().options().seed) {}

  std::vector<Phase> run() {
    const std::vector<double> costs = linear_costs(model_);
    record_.enter("linear model");
    solve_linear(costs, pace_.after_share(0.9));
    if (!record_.has_plan() && !record_.is_infeasible())
      decide_feasibility(model_, record_, pace_.end(), pace_);
    if (!record_.has_plan()) return {};
    end_phase("linear");
    record_.enter("perturbation");
    perturb(costs, pace_.after_share(0.7));
    end_phase("perturbation");
    record_.enter("annealing");
    anneal();
    end_phase("annealing");
    return phases_;
  }

 private:
  struct Neighbour {
    double fitness_change = kInfinity;
    Index placement = kNone;
    /// The neighbours seen, accepted or not.
    Index count = 0;
  };

  void end_phase(const char* name) { phases_.push_back({name, pace_.run().seconds(), record_.cost()}); }

  /// Only the model's final solution counts, as in the paper, unless the run ends before it.
  void solve_linear(const std::vector<double>& costs, double until) {
    if (pace_.over(until)) return;
    const Formulation formulation(model_, all_candidates(model_),
                                  [&](Index placement) { return costs[placement]; });
    const mip::Request request{
        .until = until, .gap = kLinearGap, .start = formulation.values_of(record_.plan().value_or(Choice()))};
    const mip::Outcome outcome = mip::solve(formulation.mip(), request, pace_);
    if (outcome.ending == mip::Ending::infeasible) record_.prove_infeasible();
    if (outcome.ending == mip::Ending::solved || !outcome.values.empty())
      record_.consider(formulation.choice_of(outcome.values));
  }

  void perturb(const std::vector<double>& costs, double until) {
    for (double before = kInfinity; record_.cost() < before && !pace_.over(until);) {
      before = record_.cost();
      Walker walker(model_, tables_, *record_.plan());
      std::vector<double> perturbed = costs;
      for (Index placement = 0; placement < model_.placements() && !pace_.over(until); ++placement) {
        perturbed[placement] += walker.objective_change(placement, kInfinity);
      }
      solve_linear(perturbed, until);
    }
  }

  /// The fittest of this thread's share of the neighbours that pass the Metropolis rule.
  Neighbour best_neighbour(Walker& walker, int thread, int threads, double temperature,
                           const Random& draws) const {
    Neighbour best;
    for (Index job = thread; job < model_.jobs() && !pace_.run().should_stop(); job += threads) {
      Random random = draws.split(job);
      for (const Index placement : model_.placements_of(job)) {
        if (placement == walker.choice()[job] || walker.breaks_a_precedence(placement) ||
            walker.breaks_an_exclusion(placement))
          continue;
        const double objective_change = walker.objective_change(placement, 0);
        if (objective_change > 0) continue;
        ++best.count;
        const double change = objective_change + walker.violation_change(placement);
        if (change < best.fitness_change && change <= temperature * random.exponential()) {
          best = {change, placement, best.count};
        }
      }
    }
    return best;
  }

  void anneal() {
    // Starting threads for each round pays only if there is enough to share.
    const int threads = std::clamp(model_.placements() / 2000, 1, pace_.run().threads());
    std::vector<Walker> walkers(threads, Walker(model_, tables_, *record_.plan()));
    double temperature = 1 / std::max(std::abs(phases_[0].objective), 1e-9);
    double improved_at = pace_.now();
    for (std::uint64_t round = 0; !pace_.over(improved_at + kStallSeconds); ++round) {
      std::vector<Neighbour> found(threads);
      pace_.in_parallel(threads, [&](int thread, Pace& pace) {
        found[thread] = best_neighbour(walkers[thread], thread, threads, temperature, random_.split(round));
        pace.charge(1 + 0.2 * model_.placements() / threads);
      });
      // With no neighbour at all, no temperature can move the plan again.
      if (std::ranges::max(found, {}, &Neighbour::count).count == 0) return;
      if (const Index placement = std::ranges::min(found, {}, &Neighbour::fitness_change).placement;
          placement != kNone) {
        for (Walker& walker : walkers) walker.take(placement);
        const double before = record_.cost();
        if (walkers[0].violation() == 0 && walkers[0].objective() < before)
          record_.consider(walkers[0].choice());
        if (record_.cost() < before) improved_at = pace_.now();
      }
      temperature *= kCooling;
      if (temperature < kLastTemperature)
        temperature = random_.uniform() * std::abs(walkers[0].objective() + walkers[0].violation());
    }
  }

  const Model& model_;
  const Tables& tables_;
  Record& record_;
  Pace& pace_;
  Random random_;
  std::vector<Phase> phases_;
};

}  // namespace

std::vector<Phase> solve_hmpha(const Model& model, const Tables& tables, Record& record, Pace& pace) {
  return pace.over() ? std::vector<Phase>() : Hmpha(model, tables, record, pace).run();
}

}  // namespace allotter::schedule
