#pragma once

#include "allotter/schedule.hpp"
#include "core/random.hpp"

namespace allotter::schedule {

struct Shape {
  Index jobs;
  Index periods;
  Index scenarios;
  Index resources;
  Index exclusions;
};

/// A synthetic problem. Risk follows the season and a weather that all jobs share, and the limits and
/// exclusions are drawn around a hidden plan, so that there is always a valid one.
Problem generate(const Shape& shape, Random random);

}  // namespace allotter::schedule
