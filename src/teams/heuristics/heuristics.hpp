#pragma once

#include "core/numbers/random.hpp"
#include "core/run/pace.hpp"
#include "teams/model/model.hpp"

/// Two heuristics. LocalSearch is a very large neighbourhood search with adaptive penalty weights, which
/// solves one sparse assignment a step. balance_ratings is for multiway number partitioning: longest
/// processing time first (Graham, "Bounds on Multiprocessing Timing Anomalies"), then an iterated local
/// search with swaps.
namespace allotter::teams {

/// Its target is just under the best cost known. A step frees one member of each team, all from one pool, and
/// reassigns them and the idle agents at the least weighted excess over the target. A team's weight grows
/// while it stays over.
class LocalSearch {
 public:
  /// The incumbent must have a plan.
  LocalSearch(const Model& model, Incumbent& incumbent, Random random);

  /// Ends at `until`, at a proof, or after `patience` steps with no better plan.
  void improve(Pace& pace, double until, double patience);

 private:
  void adopt(const Plan& plan);
  void rematch(std::size_t pool_index, Pace& pace);
  void reweigh();

  const Model& model_;
  Incumbent& incumbent_;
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

/// If each agent is worth the same on every task, this bounds the worst team by the mean, and balances the
/// teams. LocalSearch is weak there, since all its assignments tie.
void balance_ratings(const Model& model, Incumbent& incumbent, Pace& pace, double until);

}  // namespace allotter::teams
