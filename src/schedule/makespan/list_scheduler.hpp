#pragma once

#include <utility>
#include <vector>

#include "schedule/model/model.hpp"

namespace allotter::schedule {

/// Jobs in an order that has each after its predecessors.
using JobList = std::vector<Index>;

/// The serial schedule generation scheme: each job of a list takes the first start at which it fits beside
/// those before it. It heeds neither risks nor the resources' minimums.
class ListScheduler {
 public:
  struct Schedule {
    Choice choice;
    /// Jobs that fitted nowhere, and were placed regardless.
    Index misfits = 0;
    Index end = 0;

    [[nodiscard]] std::pair<Index, Index> cost() const { return {misfits, end}; }
  };

  explicit ListScheduler(const Model& model) : model_(model), room_(model.rows().size()) {}

  Schedule schedule(const JobList& list);
  /// Moves all jobs as late as they can go, and then as early, which often shortens the schedule (Valls,
  /// Ballestín and Quintanilla, "Justification and RCPSP"). The list is changed to match.
  Schedule justified(JobList& list);
  /// Moves each job of a valid plan to the earliest start at which all rules still hold.
  Choice shifted_left(Choice choice);

  /// In order of a key that never falls along a precedence.
  template <class Key>
  [[nodiscard]] JobList sorted_by(Key key) const {
    JobList list = model_.order().sorted();
    std::ranges::stable_sort(list, {}, key);
    return list;
  }
  [[nodiscard]] JobList by_start(const Choice& choice) const {
    return sorted_by([&](Index job) { return model_.placement(choice[job]).start; });
  }
  /// The jobs that must end soonest come first.
  [[nodiscard]] JobList by_urgency() const;

  /// Since the last call, in a Pace's units.
  double take_work() { return 0.004 * static_cast<double>(std::exchange(looks_, 0)); }

 private:
  void clear();
  bool fits(Index placement);
  void add(Index placement, double sign);

  const Model& model_;
  /// By row.
  std::vector<double> room_;
  std::size_t looks_ = 0;
};

}  // namespace allotter::schedule
