#pragma once

#include <utility>
#include <vector>

#include "core/base/ragged.hpp"
#include "core/run/run.hpp"
#include "schedule/anneal/kernels.hpp"
#include "schedule/anneal/moves.hpp"
#include "schedule/model/model.hpp"

namespace allotter::schedule {

/// Each profile's deviations in fixed point. A period's step is a billionth of the greatest total that it
/// could reach. The table is incomplete if the run stops.
struct RiskTable {
  struct Period {
    Index offset;
    Index size;
    double step;
  };

  /// A profile that is not flat.
  struct Deviations {
    Index period;
    std::uint32_t keys;
    double spread;
  };

  /// One of a placement's profiles, with what a move needs of it.
  struct Term {
    Index profile;
    Index period;
    std::uint32_t keys;
  };

  RiskTable(const Model& model, Run& run);

  std::vector<Period> periods;
  Index total_size = 0;
  /// The profiles' deviations, after a run of zeros that is as long as the longest of them.
  std::vector<kernels::Keys> keys;
  std::vector<Deviations> profiles;
  /// By placement.
  Ragged<Term> terms;
};

/// Each period's scenario totals, quantile and excess, updated incrementally.
class Quantiles {
 public:
  Quantiles(const Model& model, const RiskTable& table, const Choice& choice);

  /// The excess's part of the objective.
  [[nodiscard]] double cost() const;
  /// A period's total deviations.
  [[nodiscard]] std::vector<double> totals(Index period, Index scenarios) const;
  /// Whether the move raises cost() by at most `most`. If so, change() and commit() refer to it.
  bool try_move(Steps move, double most);
  [[nodiscard]] double change() const;
  void commit();

  /// Vectors that were read since the last call, as a measure of work.
  std::uint64_t take_work() { return std::exchange(work_, 0); }

 private:
  struct Period {
    /// Offsets into keys_. A committed trial's result becomes the total.
    Index total;
    Index spare;
    Index size;
    Index rank;
    /// Its place among the trials, if it has one.
    Index trial;
    double weight;
    double cost;
  };

  void add_terms(Index placement, const kernels::Keys* kernels::Trial::* side);

  const RiskTable* table_;
  const kernels::Table* kernels_ = &kernels::chosen();
  std::vector<kernels::Keys> keys_;
  std::vector<Period> periods_;
  std::vector<kernels::Trial> trials_;
  std::vector<Index> tried_periods_;
  Index tried_ = 0;
  double cost_before_ = 0;
  std::uint64_t work_ = 0;
};

/// For asserts: whether a full rescore agrees that the move, which led to these positions, changed the
/// objective by `change` and kept the precedences. To keep the tests quick, it checks a sample of calls.
bool matches_rescore(const Model& model, const RiskTable& table, const Positions& positions, Steps move,
                     double change);

/// An optimistic estimate of a move's change in objective, which rejects most moves before the exact test.
/// To first order, a job adds to a quantile its mean deviation in the scenarios nearest that quantile.
class DeltaEstimate {
 public:
  DeltaEstimate(const Model& model, const RiskTable& table)
      : model_(&model), table_(&table), ranges_(model.placements()) {}

  /// Returns the work that it took.
  double refresh(const Quantiles& quantiles);

  [[nodiscard]] double least_change(Steps move) const {
    double change = 0;
    for (const Step& step : move) change += ranges_[step.to].least - ranges_[step.from].most;
    return change;
  }

  [[gnu::always_inline]] void prefetch(const Step& step) const {
    __builtin_prefetch(&ranges_[step.from]);
    __builtin_prefetch(&ranges_[step.to]);
  }

 private:
  /// What a placement is likely to add to the objective.
  struct Range {
    double least;
    double most;
  };

  const Model* model_;
  const RiskTable* table_;
  std::vector<Range> ranges_;
};

}  // namespace allotter::schedule
