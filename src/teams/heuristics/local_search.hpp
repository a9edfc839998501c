#pragma once

#include "core/numbers/random.hpp"
#include "core/run/pace.hpp"
#include "teams/model/model.hpp"
#include "teams/model/record.hpp"

namespace allotter::teams {

/// Aims just under the best cost known. A step frees one member of each team, all from one pool, and
/// matches them and the idle agents to the teams again, at the least weighted excess over the aim.
/// A team's weight grows while it stays over.
class LocalSearch {
 public:
  /// The record must have a plan.
  LocalSearch(const Model& model, Record& record, Random random);

  /// Ends at `until`, at a proof, or after `patience` steps with no better plan.
  void improve(Pace& pace, double until, double patience);

 private:
  void adopt(const Plan& plan);
  void rematch(std::size_t pool_index, Pace& pace);
  void reweigh();

  const Model& model_;
  Record& record_;
  Random random_;
  /// By pool and task.
  std::vector<std::vector<std::vector<Candidate>>> members_;
  /// By agent.
  std::vector<bool> is_busy_;
  /// By task.
  std::vector<double> totals_;
  std::vector<double> weights_;
  double best_ = kInfinity;
};

}  // namespace allotter::teams
