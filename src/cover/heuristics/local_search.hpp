#pragma once

#include "core/numbers/random.hpp"
#include "core/run/pace.hpp"
#include "cover/heuristics/shortlists.hpp"

/// Two local searches. Cyclic exchange is a very large neighbourhood (Ahuja, Kumar, Jha and Orlin, "Exact and
/// Heuristic Algorithms for the Weapon-Target Assignment Problem"), searched here by one sparse assignment a
/// round. Simulated annealing scores each move or swap from its two teams.
namespace allotter::cover {

/// Improves teams in which no copy is idle, and offers the results to the incumbent.
class LocalSearch {
 public:
  LocalSearch(const Model& model, const std::vector<Shortlist>& lists, Incumbent& incumbent, Random random)
      : model_(model), lists_(lists), incumbent_(incumbent), random_(random) {}

  /// Cyclic exchange: takes one member from each of many teams, and reassigns them optimally. That finds the
  /// best chains and cycles among them, of any length. It ends after `patience` rounds with little gain.
  Teams exchange(Teams teams, int patience, double until, Pace& pace);

  /// Simulated annealing, for at most this many moves.
  Teams anneal(Teams teams, double moves, double until, Pace& pace);

 private:
  Teams reassigned(const Teams& teams, double share, Pace& pace);

  const Model& model_;
  const std::vector<Shortlist>& lists_;
  Incumbent& incumbent_;
  Random random_;
};

}  // namespace allotter::cover
