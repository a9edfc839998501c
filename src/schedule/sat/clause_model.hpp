#pragma once

#include <map>

#include "schedule/model/incumbent.hpp"
#include "schedule/sat/sat_solver.hpp"

/// Feasibility and the makespan as satisfiability, with a variable for each job and start. This is the time
/// decomposition of Schutt, Feydy, Stuckey and Wallace, "Why Cumulative Decomposition Is Not as Bad as It
/// Sounds", widened to durations and workloads that depend on the start. Its size is linear in the model's.
namespace allotter::schedule {

/// A model's rules, without its risks. A variable says that a job takes a given placement or a later one.
class ClauseModel {
 public:
  /// Whether the clauses for the plans that end within `deadline` periods would fit in about a gigabyte.
  static bool is_small_enough(const Model& model, Index deadline);

  /// It holds the plans that end within `deadline` periods. If the run stops, it must not be used.
  ClauseModel(const Model& model, Index deadline, Pace& pace);

  /// The search begins near this choice.
  void prefer(const Choice& choice);
  /// Seeks a valid plan that ends within `end` periods, and gives it to the incumbent.
  SatSolver::Answer seek(Index end, Incumbent& incumbent, double until, Pace& pace);

 private:
  /// Neighbouring placements of a job that add the same amount to a row.
  struct Stretch {
    Index first;
    Index last;
    double amount;
  };

  /// The job takes this placement or a later one. It may lie past the job's last.
  [[nodiscard]] Literal from(Index job, Index placement) const;
  [[nodiscard]] Literal starts_from(Index job, Index period) const;
  /// Work is still going on after this many periods.
  [[nodiscard]] Literal ends_after(Index end) const;
  Literal within(const Stretch& stretch);
  /// Makes the job's end imply `consequence(end)`, which must itself imply that of any earlier end.
  template <class Consequence>
  void tie_to_end(Index job, Consequence consequence);
  void add_row(std::span<const Stretch> stretches, double sign, double limit);

  const Model& model_;
  SatSolver solver_;
  /// By job, the placement after the last that could end in time.
  std::vector<Index> past_;
  /// By placement, and by period.
  std::vector<Literal> from_;
  std::vector<Literal> ends_after_;
  std::map<std::pair<Index, Index>, Literal> within_;
};

}  // namespace allotter::schedule
