#pragma once

#include "core/run/pace.hpp"
#include "schedule/anneal/moves.hpp"
#include "schedule/anneal/penalties.hpp"
#include "schedule/anneal/quantiles.hpp"
#include "schedule/model/incumbent.hpp"

/// Simulated annealing (Kirkpatrick, Gelatt and Vecchi, "Optimization by Simulated Annealing"). Limits and
/// exclusions are soft, with weights that grow while they are broken (Morris, "The Breakout Method for
/// Escaping from Local Minima"). Precedences always hold. A move costs a few vector passes over the scenarios
/// of the periods that it changes, but most moves are rejected on an estimate before that.
namespace allotter::schedule {

/// What all threads of a search read.
struct Tables {
  Tables(const Model& model, Run& run) : risks(model, run), loads(model, run) {}

  RiskTable risks;
  LoadTable loads;
};

/// The span of time over which the temperature falls from hot to cold.
struct Cooling {
  double begin;
  double end;
};

class Annealer {
 public:
  /// The choice must keep the precedences.
  Annealer(const Model& model, const Tables& tables, Incumbent& incumbent, const Choice& choice,
           Random random);

  /// Follows the cooling up to `until`, and submits its best valid plan now and then.
  void cool(const Cooling& cooling, double until, Pace& pace);
  /// The breakout method: seeks any valid plan, and ignores the risk. A greedy repair takes only moves that
  /// lower the penalty, and so keeps more of the present plan.
  void repair(double until, Pace& pace, bool is_greedy = false);

  /// Copies another annealer's state, but keeps its own random numbers.
  void follow(const Annealer& leader);

  /// The objective plus the penalties, averaged over the latest part of the cooling.
  [[nodiscard]] double energy() const { return energy_; }
  /// Empty until a valid plan is found.
  [[nodiscard]] const Choice& best() const { return best_; }
  [[nodiscard]] double moves() const { return moves_; }

 private:
  /// Draws a group of moves, and tries those whose estimate passes the Metropolis test. With `may_mend`, the
  /// estimate assumes that a move removes the whole penalty.
  void try_group(double temperature, bool may_mend);
  /// The same with precedences, where a move must be propagated before it can be estimated.
  void try_chains(double temperature, bool may_mend);
  /// Takes the steps if they raise the objective plus the penalty by at most `threshold`, and says so.
  template <class AnySteps>
  bool attempt(const AnySteps& move, double threshold);
  void reweight(const Reweighting& rule);
  void note_if_best();
  void submit_best();
  [[nodiscard]] bool is_valid() const { return resources_.holds() && exclusions_.holds(); }
  [[nodiscard]] Index moves_per_batch() const;

  const Model* model_;
  const Tables* tables_;
  Incumbent* incumbent_;
  Random random_;
  double hottest_ = 1;
  double coldest_ = 1;

  MoveSampler sampler_{*model_};
  ChainShifter shifter_{*model_};
  ResourcePenalty resources_;
  ExclusionPenalty exclusions_;
  Quantiles quantiles_;
  DeltaEstimate estimate_{*model_, tables_->risks};
  /// The work still to do before the estimates are refreshed.
  double refresh_due_ = 0;
  double cost_ = 0;
  /// In units of the hottest temperature.
  double penalty_ = 0;
  double energy_ = 0;

  Choice best_;
  double best_cost_ = kInfinity;
  bool is_submitted_ = true;
  /// The moves tried so far, and when the plan was last valid.
  double moves_ = 0;
  double valid_at_ = 0;
  double work_ = 0;
};

}  // namespace allotter::schedule
