#pragma once

#include <span>
#include <vector>

#include "core/run/pace.hpp"
#include "schedule/model/model.hpp"

namespace allotter::schedule {

/// With fewer profiles than this, the cuts of all periods take less time than starting threads does.
inline constexpr std::size_t kProfilesForThreads = 200;

/// A linear floor under one period's excess.
///
/// Only rank - 1 scenarios lie above the quantile. So take any larger set of scenarios, and drop its rank - 1
/// greatest totals: the mean of the rest is at most the quantile. If each job drops its own greatest risks
/// instead, the sum of the jobs' means is smaller still. With exactly `rank` scenarios this is the subset cut
/// of Gouvine, "Mixed-Integer Programming for the ROADEF/EURO 2020 Challenge".
struct QuantileCut {
  Index period = 0;
  /// In order, and at least `rank` of them.
  std::vector<Index> scenarios;

  /// What a profile of this period adds to the floor. It is rounded down.
  [[nodiscard]] double coefficient(const Model& model, const Profile& profile) const;
};

/// How much of a profile runs, in a plan or in a mix of plans.
struct Share {
  const Profile* profile;
  double share;
};

struct Separation {
  QuantileCut cut;
  double floor;
  double work;
};

/// Seeks the cut with the highest floor for these shares of one period. It also climbs from each `known` cut.
Separation separate(const Model& model, Index period, std::span<const Share> shares, const Pace& pace,
                    std::span<const QuantileCut* const> known = {});

}  // namespace allotter::schedule
