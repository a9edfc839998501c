#pragma once

#include <optional>

#include "allotter/schedule.hpp"
#include "core/numbers/random.hpp"

namespace allotter::schedule {

struct Shape {
  Index jobs;
  Index periods;
  Index scenarios;
  Index resources;
  Index exclusions;
  double quantile = 0.9;
  /// About the mean duration. With none, it is a sixteenth of the periods.
  std::optional<double> duration = {};
  /// The correlation of the logarithms of any two jobs' risks, over the scenarios of a period.
  double correlation = 0.64;
};

/// A synthetic problem. Risk follows the season and a weather that all jobs share, and the limits and
/// exclusions are drawn around a hidden plan, so that there is always a valid one.
Problem generate(const Shape& shape, Random random);

}  // namespace allotter::schedule
