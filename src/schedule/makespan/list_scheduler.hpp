#pragma once

#include <utility>
#include <vector>

#include "schedule/model/model.hpp"

namespace allotter::schedule {

/// Jobs in an order that has each after its predecessors.
using JobList = std::vector<Index>;

/// The serial schedule generation scheme: each job of a list takes the first start at which it fits beside
/// those before it. It ignores the risks and the resources' minimums.
class ListScheduler {
 public:
  struct Schedule {
    Choice choice;
    /// Jobs that fitted nowhere, and were placed regardless.
    Index overloads = 0;
    Index end = 0;

    [[nodiscard]] std::pair<Index, Index> cost() const { return {overloads, end}; }
  };

  explicit ListScheduler(const Model& model) : model_(model), room_(model.rows().size()) {}

  Schedule schedule(const JobList& list);
  /// Moves all jobs as late as they can go, and then as early, which often shortens the schedule (Valls,
  /// Ballestín and Quintanilla, "Justification and RCPSP"). The list is changed to match.
  Schedule justified(JobList& list);
  /// Moves each job of a valid plan to the earliest start at which all rules still hold.
  Choice shifted_left(Choice choice);

  /// The jobs in order of a key, which must be no less for a job than for its predecessors.
  template <class Key>
  [[nodiscard]] JobList sorted_by(Key key) const {
    JobList list = model_.order().sorted();
    std::ranges::stable_sort(list, {}, key);
    return list;
  }
  [[nodiscard]] JobList by_start(const Choice& choice) const {
    return sorted_by([&](Index job) { return model_.placement(choice[job]).start; });
  }
  /// The priority rule "latest finish time": the jobs that must end soonest come first.
  [[nodiscard]] JobList by_latest_finish() const;

  /// Since the last call, in a Pace's units.
  double take_work() { return 0.004 * static_cast<double>(std::exchange(work_, 0)); }

 private:
  void clear();
  bool fits(Index placement);
  void add(Index placement, double sign);

  const Model& model_;
  /// By row, the capacity that is left.
  std::vector<double> room_;
  std::uint64_t work_ = 0;
};

}  // namespace allotter::schedule
