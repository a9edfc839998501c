#pragma once

#include <span>

#include "core/numbers/random.hpp"
#include "schedule/bound/bound.hpp"
#include "schedule/mip/exact.hpp"

namespace allotter::schedule {

/// Improves a plan by solving parts of the problem exactly. The parts grow while they are solved in time.
class Polisher {
 public:
  Polisher(const Model& model, const Bound& bound, Record& record, Random random)
      : model_(model), bound_(bound), record_(record), random_(random) {}

  /// Goes on from this valid plan.
  void adopt(const Choice& choice, double objective);
  /// Lets each job take its start from any of the plans.
  void merge(std::span<const Choice> plans, double until, Pace& pace);
  /// Frees in turn a few spans of periods, a few jobs, and the placements that the bound favours.
  void wander(double until, Pace& pace);
  /// Solves the whole problem, less the placements that the bound rules out, and reports its bound.
  void prove(double until, Pace& pace);

 private:
  bool solve_part(Candidates candidates, mip::Request request, Pace& pace);
  Candidates windows(double share);
  Candidates some_jobs(double share);
  Candidates most_promising(double share);

  const Model& model_;
  const Bound& bound_;
  Record& record_;
  Random random_;
  Choice choice_;
  double objective_ = 0;
  /// For each of those three, the share of the problem to free.
  std::array<double, 3> shares_{0.25, 0.15, 0.1};
  int turn_ = 2;
};

}  // namespace allotter::schedule
