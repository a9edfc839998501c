#pragma once

#include <array>
#include <functional>
#include <span>

#include "core/numbers/random.hpp"
#include "schedule/bound/lagrangian.hpp"
#include "schedule/mip/exact.hpp"

/// Large neighbourhood search (after Shaw, "Using Constraint Programming and Local Search Methods to Solve
/// Vehicle Routing Problems"): HiGHS solves part of the problem exactly while the rest of a plan stays fixed.
/// A neighbourhood's size adapts so that its MIP takes at most about a second.
namespace allotter::schedule {

class NeighbourhoodSearch {
 public:
  NeighbourhoodSearch(const Model& model, const Bound& bound, Incumbent& incumbent, Random random)
      : model_(model), bound_(bound), incumbent_(incumbent), random_(random) {}

  /// Goes on from this valid plan.
  void start_from(const Choice& choice, double objective) {
    choice_ = choice;
    objective_ = objective;
  }
  /// Lets each job take its start from any of the plans.
  void recombine(std::span<const Choice> plans, double until, Pace& pace);
  /// Frees in turn a few spans of periods, a few jobs, and the placements of least reduced cost.
  void improve(double until, Pace& pace);
  /// Solves the whole problem, less the placements that the bound rules out, and reports its bound.
  void prove(double until, Pace& pace);

 private:
  bool solve_part(const Candidates& candidates, mip::Request request, Pace& pace);
  /// The plan's own placements, and the others that pass both the bound and this test.
  [[nodiscard]] Candidates candidates_where(
      const std::function<bool(Index job, Index placement)>& is_free) const;
  Candidates windows(double share);
  Candidates some_jobs(double share);
  Candidates most_promising(double share);

  const Model& model_;
  const Bound& bound_;
  Incumbent& incumbent_;
  Random random_;
  Choice choice_;
  double objective_ = 0;
  /// For each of those three, the share of the problem to free. They start small, and adapt.
  std::array<double, 3> shares_{0.25, 0.15, 0.1};
  int turn_ = 2;
};

}  // namespace allotter::schedule
