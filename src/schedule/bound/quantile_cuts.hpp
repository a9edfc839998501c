#pragma once

#include <span>
#include <vector>

#include "core/run/pace.hpp"
#include "schedule/model/model.hpp"

namespace allotter::schedule {

/// With fewer profiles than this, the cuts of all periods take less time than starting threads does.
inline constexpr std::size_t kProfilesForThreads = 200;

/// A linear lower bound on one period's excess.
///
/// Only rank - 1 scenarios lie above the quantile. So take any larger set of scenarios, and drop its rank - 1
/// greatest totals: the mean of the rest is at most the quantile. If each job drops its own greatest risks
/// instead, the sum of the jobs' means is smaller still. With exactly `rank` scenarios this is the subset cut
/// of Gouvine, "Mixed-Integer Programming for the ROADEF/EURO 2020 Challenge".
struct QuantileCut {
  Index period = 0;
  /// In order, and at least `rank` of them.
  std::vector<Index> scenarios;
  /// The bound that it gives for the shares that it was separated for.
  double value = -kInfinity;

  /// What each of these profiles of the period adds to the bound, rounded down.
  std::vector<double> coefficients(const Model& model, std::span<const Index> profiles, Pace& pace) const;
};

/// How much of a profile runs, in a plan or in a mix of plans.
struct Share {
  const Profile* profile;
  double share;
};

/// The profiles that are not flat.
std::vector<std::vector<Index>> profiles_by_period(const Model& model);
/// Those of the profiles that have a positive share.
std::vector<Share> running_in(const Model& model, std::span<const Index> profiles,
                              std::span<const double> shares);

/// Calls visit(period, pace) for each period until time runs out, on all threads or on one.
void for_each_period(const Model& model, bool in_parallel, Pace& pace, const auto& visit) {
  const int threads = in_parallel ? pace.run().threads() : 1;
  pace.in_parallel(threads, [&](int thread, Pace& own) {
    for (Index period = thread; period < model.periods() && !own.over(); period += threads)
      visit(period, own);
  });
}

/// Seeks the cut of highest value for these shares of one period. It also starts from each `known` cut.
QuantileCut separate(const Model& model, Index period, std::span<const Share> shares, Pace& pace,
                     std::span<const QuantileCut* const> known = {});

}  // namespace allotter::schedule
