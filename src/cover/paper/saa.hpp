#pragma once

#include <functional>
#include <optional>

#include "core/run/pace.hpp"
#include "cover/model/model.hpp"

namespace allotter::cover {

/// Solves one sample. It has the contract of `search` in columns/column_generation.hpp.
using SampleSolver = void (*)(const Model&, const Teams& first, Incumbent&, int threads, Random, Pace&);

struct Sampled {
  Plan plan;
  /// Absent if the run stopped before two samples were solved.
  std::optional<Estimate> estimate;
};

/// The method `saa`, Algorithm 1 of Gwang Kim, "Sample Average Approximation Method for Task Assignment with
/// Uncertainty". A sample that is not solved in its share of the time counts with its proved bound. Each
/// replication has its own random stream and one thread, so the result does not depend on the number of
/// threads or ranks. Only rank 0 gets it.
Sampled sample_average_approximation(const Problem& problem, const Sampling& settings, SampleSolver solver,
                                     Pace& pace);

/// For `auto`: plans on a Latin hypercube sample, and measures the plan's gap on fresh ones with common
/// random numbers (Mak, Morton and Wood, "Monte Carlo Bounding Techniques for Determining Solution Quality in
/// Stochastic Programs"). The samples double until the interval is narrow enough. `on_plan` hears of each
/// better plan.
Sampled sample_sequentially(const Problem& problem, const Sampling& settings, SampleSolver solver, Plan first,
                            const std::function<double(const Plan&)>& shortfall_of,
                            const std::function<void(const Plan&)>& on_plan, Pace& pace);

}  // namespace allotter::cover
