#pragma once

#include <optional>
#include <vector>

#include "core/run/pace.hpp"
#include "schedule/mip/formulation.hpp"

namespace allotter::schedule {

/// Every set of profiles that could run together in one period, with its exact excess. The sets that overfill
/// a resource or break an exclusion are left out. A job with one candidate is in every total, and in no set.
class RunningSets {
 public:
  /// A set is an earlier one and one more member. The first is empty.
  struct Set {
    Index parent;
    Index member;
  };

  /// For each period, or nothing if there are more than `most` in all or the run stops.
  static std::optional<std::vector<RunningSets>> list(const Model& model, const Candidates& candidates,
                                                      std::size_t most, Pace& pace);

  /// The work that score() takes.
  [[nodiscard]] double scoring_work() const;
  /// Finds the excesses. They are incomplete if time runs out.
  void score(const Model& model, Pace& pace);

  /// The profiles that are members, with those of one job side by side.
  [[nodiscard]] const std::vector<Index>& members() const { return members_; }
  /// In the order of a depth-first search.
  [[nodiscard]] const std::vector<Set>& sets() const { return sets_; }
  [[nodiscard]] double excess(Index set) const { return excesses_[set]; }
  /// The set with just these members, or none.
  [[nodiscard]] Index find(const std::vector<Index>& members) const;

 private:
  class Lister;

  Index period_ = 0;
  std::vector<double> fixed_;
  std::vector<Index> members_;
  std::vector<Set> sets_;
  std::vector<double> excesses_;
};

}  // namespace allotter::schedule
