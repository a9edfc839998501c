#pragma once

#include "core/base/constants.hpp"
#include "mip/lp.hpp"
#include "schedule/bound/lagrangian.hpp"
#include "schedule/bound/quantile_cuts.hpp"

namespace allotter::schedule {

/// The LP relaxation, in which a job may be split over its starts and quantile cuts bound each excess. It is
/// solved by column and row generation. Its duals serve only as multipliers: the bound is worked out from
/// them afresh, so it does not rest on HiGHS's tolerances.
class LpRelaxation {
 public:
  /// `guide` is a valid plan with this objective. The placements that `bound` favours join first.
  LpRelaxation(const Model& model, const Choice& guide, double objective, const Bound& bound);

  /// Goes on until the given time or until it is solved, and replaces `bound` by any better one.
  /// `objective` is that of the best plan.
  void tighten(Bound& bound, double objective, double until, Pace& pace);

  /// There is nothing to gain from more time.
  [[nodiscard]] bool is_finished() const { return is_finished_; }
  /// The value of the latest LP, which the bound is likely to approach. It is not itself a bound.
  [[nodiscard]] double estimate() const { return estimate_; }

 private:
  struct Cut : QuantileCut {
    /// The coefficient of each of the period's profiles.
    std::vector<double> terms;
    Index row = kNone;
    int idle_rounds = 0;
  };

  [[nodiscard]] Multipliers multipliers() const;
  [[nodiscard]] std::vector<Index> cheaper_placements(const Bound& priced) const;
  [[nodiscard]] std::vector<Index> broken_rules() const;
  std::vector<Cut> violated_cuts(Pace& pace);
  void drop_idle_cuts();
  void add_placement(Index placement);
  void add_rules(std::span<const Index> rules);
  void add_cuts(std::vector<Cut> cuts);
  [[nodiscard]] double share_of(std::size_t place) const { return lp_.values()[cuts_.size() + place]; }

  const Model& model_;
  /// The cost and the excess that count as 1 in the LP.
  double cost_unit_;
  double excess_unit_ = model_.excess_weight() > 0 ? cost_unit_ / model_.excess_weight() : 1;
  /// Its first rows are the jobs', and its first columns the periods' excesses.
  mip::Lp lp_;
  /// By period.
  std::vector<std::vector<Index>> profiles_;
  std::vector<std::vector<Cut>> cuts_;
  /// By profile, its place in its period's list.
  std::vector<Index> places_;
  /// The placements of the other columns.
  std::vector<Index> placements_;
  std::vector<bool> has_column_;
  /// By row of the model, its row in the LP or none.
  std::vector<Index> rule_rows_;
  std::vector<double> rule_units_;
  double estimate_ = -mip::kFree;
  /// The bound after each round.
  std::vector<double> history_;
  bool is_finished_ = false;
};

}  // namespace allotter::schedule
