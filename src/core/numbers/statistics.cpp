#include "core/numbers/statistics.hpp"

#include <algorithm>

#include "core/base/lists.hpp"

namespace allotter {
namespace {

using std::numbers::pi;

/// P(|T| < sqrt(degrees) * tan(angle)), by the finite series that whole degrees of freedom have.
double student_mass(double angle, Index degrees) {
  const double cosine = std::cos(angle);
  double sum = 0;
  double term = degrees % 2 == 0 ? 1 : cosine;
  for (Index power = degrees % 2; power < degrees - 1; power += 2) {
    sum += term;
    term *= cosine * cosine * (power + 1) / (power + 2);
  }
  return degrees % 2 == 0 ? std::sin(angle) * sum : 2 / pi * (angle + std::sin(angle) * sum);
}

}  // namespace

double normal_cdf(double x) { return std::erfc(-x / std::numbers::sqrt2) / 2; }

double normal_quantile(double probability) {
  // The logarithm of the distribution is concave, so Newton's method on it converges from below.
  const double tail = std::min(probability, 1 - probability);
  double x = -std::sqrt(-2 * std::log(tail));
  for (double step = 1; std::abs(step) > 1e-7; x += step) {
    const double below = normal_cdf(x);
    step = std::log(tail / below) * below * std::sqrt(2 * pi) * std::exp(x * x / 2);
  }
  return probability < 0.5 ? x : -x;
}

double student_quantile(double probability, Index degrees) {
  // Past this the quantile changes by under a thousandth, and the smaller number errs on the safe side.
  degrees = std::min(degrees, 2000);
  double low = 0;
  double high = pi / 2;
  while (high - low > 1e-9) {
    const double middle = (low + high) / 2;
    (student_mass(middle, degrees) < 2 * probability - 1 ? low : high) = middle;
  }
  return std::sqrt(degrees) * std::tan(high);
}

SampleMean mean_of(std::span<const double> values) {
  const auto count = static_cast<double>(values.size());
  const double mean = sum_of(values) / count;
  const double squares = sum_of(values, [&](double value) { return (value - mean) * (value - mean); });
  return {mean, squares / (count * (count - 1))};
}

void draw_stratified(std::span<double> values, Random& random) {
  for (std::size_t slice = 0; slice < values.size(); ++slice) {
    const double value = (static_cast<double>(slice) + random.uniform()) / static_cast<double>(values.size());
    values[slice] = std::clamp(value, 1e-15, 1 - 1e-15);
  }
  random.shuffle(values);
}

}  // namespace allotter
