#pragma once

#include <vector>

#include "core/base/ragged.hpp"
#include "core/run/run.hpp"
#include "schedule/anneal/kernels.hpp"
#include "schedule/anneal/moves.hpp"
#include "schedule/model/model.hpp"

namespace allotter::schedule {

/// Workloads and limits in fixed point. A resource's step is a power of ten, so decimal input stays
/// exact. The table is incomplete if the run stops.
struct LoadTable {
  LoadTable(const Model& model, Run& run);

  /// The blocks with no use yet, and with weights that make a typical job's workload cost 1.
  std::vector<kernels::Block> empty;
  std::vector<kernels::Amounts> amounts;
  /// By placement.
  Ragged<kernels::Load> loads;
};

/// One update of the penalty weights. A weight is the cost of a typical workload over a limit, or of one
/// period in which excluded jobs overlap.
struct Reweighting {
  float broken_factor;
  float kept_factor;
  float least;

  [[nodiscard]] float applied(float weight, bool is_broken, float unit) const {
    constexpr float kWidestRange = 1e12F;  // Keeps every penalty finite in a float.
    return std::clamp(weight * (is_broken ? broken_factor : kept_factor), least * unit,
                      least * unit * kWidestRange);
  }
};

/// The resource use of a choice, and the penalty for passing the limits.
class ResourcePenalty {
 public:
  ResourcePenalty(const LoadTable& table, const Choice& choice);

  /// Returns the change in penalty. Either undo or commit must follow.
  float apply(Steps move) {
    float change = 0;
    for (const Step& step : move) {
      change += kernels_->exchange(blocks_.data(), table_->amounts.data(), table_->loads[step.from],
                                   table_->loads[step.to]);
    }
    return change;
  }

  void undo(Steps move) {
    for (const Step& step : move) {
      kernels_->exchange_unpriced(blocks_.data(), table_->amounts.data(), table_->loads[step.to],
                                  table_->loads[step.from]);
    }
  }

  void commit(Steps move);

  [[nodiscard]] bool holds() const { return broken_blocks_ == 0; }
  /// Returns the penalty under the new weights.
  double reweight(const Reweighting& rule);

 private:
  void recheck(Index block);

  const LoadTable* table_;
  const kernels::Table* kernels_ = &kernels::chosen();
  std::vector<kernels::Block> blocks_;
  std::vector<std::uint8_t> violations_;
  Index broken_blocks_ = 0;
};

/// Where the jobs are, the periods in which excluded jobs overlap, and the penalty for that.
class ExclusionPenalty {
 public:
  ExclusionPenalty(const Model& model, const Choice& choice);

  [[nodiscard]] const Positions& positions() const { return positions_; }

  /// Returns the change in penalty. Either undo or commit must follow. The first is the quicker.
  float apply(const Move& move);
  float apply(Steps move);
  void undo(Steps move);
  void commit(Steps move);

  [[nodiscard]] bool holds() const { return total_ == 0; }
  /// Returns the penalty under the new weights.
  double reweight(const Reweighting& rule);

 private:
  struct Partner {
    Index job;
    Index exclusion;
    /// For each period, how many earlier ones are in the season.
    const Index* earlier;
  };

  [[nodiscard]] Position position_of(Index placement) const;
  [[nodiscard]] Index overlap(const Position& own, const Partner& partner) const;
  void recheck(Index job);

  const Model* model_;
  Ragged<Partner> partners_;
  Positions positions_;
  /// By exclusion.
  std::vector<float> weights_;
  std::vector<Index> overlaps_;
  std::int64_t total_ = 0;
};

}  // namespace allotter::schedule
