#pragma once

#include "core/numbers/random.hpp"
#include "core/run/pace.hpp"
#include "cover/heuristics/shortlists.hpp"

namespace allotter::cover {

/// Improves teams in which no copy is idle, and offers the results to the record.
class LocalSearch {
 public:
  LocalSearch(const Model& model, const std::vector<Shortlist>& lists, Record& record, Random random)
      : model_(model), lists_(lists), record_(record), random_(random) {}

  /// Takes one member from each of many teams, and gives them out again by an exact assignment. That
  /// finds the best set of exchange chains and cycles among them, of any length. It ends after `patience`
  /// rounds with no gain.
  Teams exchange(Teams teams, int patience, double until, Pace& pace);

  /// Anneals with moves and swaps, on the true objective.
  Teams anneal(Teams teams, double moves, double until, Pace& pace);

 private:
  Teams reassigned(const Teams& teams, double share, Pace& pace);

  const Model& model_;
  const std::vector<Shortlist>& lists_;
  Record& record_;
  Random random_;
};

}  // namespace allotter::cover
