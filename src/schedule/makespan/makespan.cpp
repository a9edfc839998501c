#include "schedule/makespan/makespan.hpp"

#include "schedule/makespan/genetic_algorithm.hpp"
#include "schedule/mip/exact.hpp"
#include "schedule/sat/clause_model.hpp"

namespace allotter::schedule {
namespace {

/// No plan ends before its longest chain does, or before some resource has had the time to do all its work.
Index makespan_bound(const Model& model) {
  Index end = 0;
  std::vector<double> needed(model.resources());
  for (Index job = 0; job < model.jobs(); ++job) {
    Index own_end = model.periods();
    std::vector<double> least(needed.size(), kInfinity);
    std::vector<double> work;
    for (const Index placement : model.placements_of(job)) {
      own_end = std::min(own_end, model.placement(placement).end);
      work.assign(needed.size(), 0);
      // A negative workload voids its resource's bound, since sums that cancel round too badly.
      for (const auto& load : model.problem().jobs[job].workloads(model.placement(placement).start))
        work[load.resource] += load.amount < 0 ? -kInfinity : load.amount;
      std::ranges::transform(least, work, least.begin(), std::ranges::min);
    }
    end = std::max(end, own_end);
    std::ranges::transform(needed, least, needed.begin(), std::plus());
  }
  for (Index resource = 0; resource < model.resources(); ++resource) {
    Index periods = 0;
    for (double given = 0; periods < model.periods() && given < needed[resource] * (1 - 1e-9); ++periods)
      given += std::max(model.rows()[resource * model.periods() + periods].high, 0.0);
    end = std::max(end, periods);
  }
  return end;
}

/// Asks the SAT solver for a plan that ends one period sooner than the best, and refutes ends from below.
class SatSearch {
 public:
  SatSearch(const Model& model, Incumbent& incumbent) : model_(model), incumbent_(incumbent) {}

  /// Reads the best plan and bound. Under a work limit, call it only while no other thread runs.
  void catch_up() {
    if (incumbent_.has_plan() && static_cast<Index>(incumbent_.cost()) <= wanted_) {
      wanted_ = static_cast<Index>(incumbent_.cost()) - 1;
      guide_ = incumbent_.plan();
    }
    bound_ = static_cast<Index>(incumbent_.bound());
  }

  [[nodiscard]] bool can_work() const { return clauses_ || ClauseModel::is_small_enough(model_, wanted_); }

  void prove(double until, Pace& pace) {
    if (!clauses_) clauses_.emplace(model_, wanted_, pace);
    constexpr double kBoundShare = 0.25;  // The rest seeks a better plan, whose refutation ends the search.
    const double bounding_from = until - kBoundShare * (until - pace.now());
    while (bound_ <= wanted_ && !pace.over(until)) {
      if (guide_) clauses_->prefer(*std::exchange(guide_, std::nullopt));
      const bool is_bounding = pace.now() >= bounding_from;
      const Index end = is_bounding ? bound_ : wanted_;
      const SatSolver::Answer answer =
          clauses_->seek(end, incumbent_, is_bounding ? until : bounding_from, pace);
      if (answer == SatSolver::Answer::satisfied) wanted_ = end - 1;
      if (answer == SatSolver::Answer::refuted) {
        bound_ = end + 1;
        end < model_.periods() ? incumbent_.raise_bound(bound_) : incumbent_.prove_infeasible();
      }
      if (!pace.repeats()) catch_up();
      if (incumbent_.is_infeasible()) return;
    }
  }

 private:
  const Model& model_;
  Incumbent& incumbent_;
  std::optional<ClauseModel> clauses_;
  std::optional<Choice> guide_;
  /// The latest end that would be an improvement.
  Index wanted_ = model_.periods();
  Index bound_ = 0;
};

}  // namespace

void minimise_makespan(const Model& model, Incumbent& incumbent, Pace& pace) {
  incumbent.raise_bound(makespan_bound(model));
  const auto is_done = [&] { return pace.over() || incumbent.is_solved() || incumbent.is_infeasible(); };
  if (is_done()) return;
  incumbent.enter("ending soonest");
  const int threads = pace.run().threads();
  std::vector<GeneticAlgorithm> populations;
  populations.reserve(threads);
  for (int thread = 0; thread < threads; ++thread)
    populations.emplace_back(model, incumbent, Random(pace.run().own_seed()).split(thread));
  constexpr double kTurnGrowth = 1.5;       // Turns start short, so that an easy case ends at once.
  constexpr double kLongestTurn = 2;        // In seconds. Under a work limit, plans are shared between turns.
  constexpr double kFeasibilityTurns = 10;  // The MIP starts afresh each time, so it needs longer.
  double seconds = 0.001 + 2e-7 * model.placements();
  populations[0].evolve(pace.now() + seconds, pace);

  SatSearch sat(model, incumbent);
  for (double improved_at = pace.now(); !is_done(); seconds = std::min(kTurnGrowth * seconds, kLongestTurn)) {
    const double gap_before = incumbent.cost() - incumbent.bound();
    sat.catch_up();
    const bool proves = sat.can_work();
    if (!proves && !incumbent.has_plan())
      decide_feasibility(model, incumbent, pace.now() + kFeasibilityTurns * seconds, pace);
    pace.in_parallel(threads, [&](int thread, Pace& own) {
      if (thread == 0 && proves) sat.prove(own.now() + seconds, own);
      if (thread == 0 && proves && (threads > 1 || incumbent.is_solved())) return;
      populations[thread].evolve(own.now() + (thread == 0 ? seconds / 2 : seconds), own);
    });
    if (!incumbent.has_plan() || incumbent.cost() - incumbent.bound() < gap_before) improved_at = pace.now();
    if (pace.has_stalled(improved_at)) return;
  }
}

}  // namespace allotter::schedule
