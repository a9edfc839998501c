#pragma once

#include <utility>
#include <vector>

#include "core/base/ragged.hpp"
#include "core/run/run.hpp"
#include "schedule/anneal/kernels.hpp"
#include "schedule/anneal/move.hpp"
#include "schedule/model/model.hpp"

namespace allotter::schedule {

/// Each profile's deviations in whole steps. A period's step is a billionth of the greatest total that it
/// could reach. The table is incomplete if the run stops.
struct TailTable {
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

  TailTable(const Model& model, Run& run);

  std::vector<Period> periods;
  Index total_size = 0;
  /// It begins with zeros, as long as any period.
  std::vector<kernels::Keys> keys;
  std::vector<Deviations> profiles;
  /// By placement.
  Ragged<Term> terms;
};

/// One scenario's word in a list of keys.
template <class Keys>
auto& word_of(Keys* keys, Index scenario) {
  const auto at = static_cast<std::size_t>(scenario);
  return keys[at / kernels::Keys::kCount].at[at % kernels::Keys::kCount];
}

/// The excess of a choice, kept current move by move.
class Tails {
 public:
  Tails(const Model& model, const TailTable& table, const Choice& choice);

  /// The excess's part of the objective.
  [[nodiscard]] double cost() const;
  /// A period's total deviations.
  [[nodiscard]] std::vector<double> totals(Index period, Index scenarios) const;
  /// Whether the move raises that by at most `most`. If so, change() and commit() refer to it.
  bool try_move(Steps move, double most);
  [[nodiscard]] double change() const;
  void commit();

  /// Vectors that were read since the last call, as a measure of work.
  std::size_t take_work() { return std::exchange(work_, 0); }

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

  const TailTable* table_;
  const kernels::Table* kernels_ = &kernels::chosen();
  std::vector<kernels::Keys> keys_;
  std::vector<Period> periods_;
  std::vector<kernels::Trial> trials_;
  std::vector<Index> tried_periods_;
  Index tried_ = 0;
  double cost_before_ = 0;
  std::size_t work_ = 0;
};

}  // namespace allotter::schedule
