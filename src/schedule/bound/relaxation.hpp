#pragma once

#include "core/base/constants.hpp"
#include "mip/lp.hpp"
#include "schedule/bound/bound.hpp"
#include "schedule/bound/quantile_cuts.hpp"

namespace allotter::schedule {

/// The LP in which a job may be split over its starts, and quantile cuts hold up each period's excess.
/// Placements, rules and cuts join it in rounds, as they are found to matter. Its duals serve only as prices:
/// the bound is worked out from them afresh, so it does not rest on HiGHS's tolerances.
class Relaxation {
 public:
  /// `guide` is a valid plan with this objective. The placements that `bound` favours join first.
  Relaxation(const Model& model, const Choice& guide, double objective, const Bound& bound);

  /// Goes on until the given time or until it is solved, and replaces `bound` by any better one.
  /// `objective` is that of the best plan.
  void tighten(Bound& bound, double objective, double until, Pace& pace);

  /// There is nothing to gain from more time.
  [[nodiscard]] bool is_finished() const { return is_finished_; }
  /// The value of the latest LP, which is about where the bound is heading. It is no bound itself.
  [[nodiscard]] double estimate() const { return estimate_; }

 private:
  struct Cut : QuantileCut {
    /// For each of the period's profiles.
    std::vector<double> coefficients;
    Index row = kNone;
    int idle_rounds = 0;
  };

  struct Period {
    std::vector<Index> profiles;
    std::vector<Cut> cuts;
    /// The excess for which its column is 1.
    double unit = 1;
  };

  [[nodiscard]] Prices prices() const;
  [[nodiscard]] std::vector<Index> cheaper_placements(const Bound& priced) const;
  [[nodiscard]] std::vector<Index> broken_rules() const;
  std::vector<Cut> violated_cuts(Pace& pace);
  void drop_idle_cuts();
  void add_placement(Index placement);
  void add_rules(std::span<const Index> rules);
  void add_cuts(std::vector<Cut> cuts);
  [[nodiscard]] double share_of(std::size_t place) const { return lp_.values()[periods_.size() + place]; }

  const Model& model_;
  /// The cost for which the LP's is 1.
  double cost_unit_;
  /// Its first rows are the jobs', and its first columns the periods' excesses.
  mip::Lp lp_;
  std::vector<Period> periods_;
  /// By profile, its place in its period.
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
