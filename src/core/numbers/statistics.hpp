#pragma once

#include <span>

#include "core/numbers/random.hpp"

namespace allotter {

double normal_cdf(double x);
/// For a probability strictly between 0 and 1.
double normal_quantile(double probability);
/// For a probability from 0.5 to 0.999.
double student_quantile(double probability, Index degrees);

struct SampleMean {
  double mean = 0;
  /// The variance of the mean, which is the squared standard error.
  double variance = 0;
};

/// There must be at least two values.
SampleMean mean_of(std::span<const double> values);

/// Fills `values` with one uniform draw from each of as many equal slices of (0, 1), in random order.
void draw_stratified(std::span<double> values, Random& random);

}  // namespace allotter
