#pragma once

#include "core/run/pace.hpp"
#include "schedule/anneal/chain_shifter.hpp"
#include "schedule/anneal/clashes.hpp"
#include "schedule/anneal/forecast.hpp"
#include "schedule/anneal/proposer.hpp"
#include "schedule/anneal/tails.hpp"
#include "schedule/model/record.hpp"

namespace allotter::schedule {

/// What all threads of a search read.
struct Tables {
  Tables(const Model& model, Run& run) : tails(model, run), loads(model, run) {}

  TailTable tails;
  LoadTable loads;
};

/// A span of time over which the temperature falls, from `first_progress` (0 is hot) to cold at 1.
struct Cooling {
  double begin;
  double end;
  double first_progress = 0;
};

/// Simulated annealing on the true objective. Resource limits and exclusions are soft: each has a weight
/// that grows while it is broken, and fades ever more slowly while it holds. Precedences always hold, as
/// they must in the first choice.
class Annealer {
 public:
  Annealer(const Model& model, const Tables& tables, Record& record, const Choice& choice, Random random);

  /// Follows the cooling up to `until`, and hands its best valid plan to the record now and then.
  void cool(const Cooling& cooling, double until, Pace& pace);
  /// Seeks any valid plan, heedless of risk.
  void repair(double until, Pace& pace);

  /// Goes on from where another annealer stands, with its own random numbers.
  void follow(const Annealer& leader);

  /// The objective plus the penalties, averaged over the latest part of the cooling.
  [[nodiscard]] double energy() const { return energy_; }
  /// Empty until a valid plan is found.
  [[nodiscard]] const Choice& best() const { return best_; }
  [[nodiscard]] double best_cost() const { return best_cost_; }
  [[nodiscard]] double moves() const { return moves_; }

 private:
  /// Draws a group of moves and tries those that the forecast gives a chance. With `may_mend`, that
  /// includes those that only a fall in the penalty could pay for.
  void try_group(double temperature, bool may_mend);
  /// The same where moves shift chains, which have to be known before the forecast can judge them.
  void try_chains(double temperature, bool may_mend);
  /// Returns whether the steps were taken.
  template <class AnySteps>
  bool attempt(const AnySteps& move, double allowance);
  void reweight(const Reweighting& rule);
  void note_if_best();
  void hand_in();
  [[nodiscard]] bool is_valid() const { return loads_.holds() && clashes_.holds(); }
  [[nodiscard]] Index moves_per_batch() const;

  const Model* model_;
  const Tables* tables_;
  Record* record_;
  Random random_;
  double hottest_ = 1;
  double coldest_ = 1;

  Proposer proposer_;
  ChainShifter shifter_;
  Loads loads_;
  Clashes clashes_;
  Tails tails_;
  Forecast forecast_;
  /// The work to do before the forecast is worth making again.
  double forecast_due_ = 0;
  double cost_ = 0;
  /// In units of the hottest temperature.
  double penalty_ = 0;
  double energy_ = 0;

  Choice best_;
  double best_cost_ = std::numeric_limits<double>::infinity();
  bool is_handed_in_ = true;
  double moves_ = 0;
  double work_ = 0;
};

}  // namespace allotter::schedule
