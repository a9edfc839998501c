#include "core/numbers/lbfgs.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace allotter {
namespace {

/// More pairs model the curvature better, and cost memory and time in each step.
constexpr std::size_t kMostSecants = 16;
static_assert(Lbfgs::kVectorsHeld == 2 * kMostSecants + 7);
constexpr int kMostBacktracks =
    5;  // past this, a restart along the gradient is the better use of evaluations
/// With no curvature known, a step moves the point by this share of its length.
constexpr double kFirstStep = 0.02;
/// Armijo's rule: a step must gain this share of what its slope promised.
constexpr double kEnoughGain = 1e-4;

double dot(const std::vector<double>& a, const std::vector<double>& b) {
  return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0);
}

void add_multiple(std::vector<double>& sum, double factor, const std::vector<double>& term) {
  for (std::size_t at = 0; at < sum.size(); ++at) sum[at] += factor * term[at];
}

}  // namespace

/// The two-loop recursion.
std::vector<double> Lbfgs::direction() const {
  std::vector<double> descent = gradient_;
  std::vector<double> alphas(secants_.size());
  for (std::size_t at = secants_.size(); at-- > 0;) {
    alphas[at] = dot(secants_[at].move, descent) / secants_[at].product;
    add_multiple(descent, -alphas[at], secants_[at].gradient_change);
  }
  const double scale = secants_.empty() ? kFirstStep * std::sqrt(dot(point_, point_) / dot(descent, descent))
                                        : secants_.back().product / dot(secants_.back().gradient_change,
                                                                        secants_.back().gradient_change);
  for (double& part : descent) part *= scale;
  for (std::size_t at = 0; at < secants_.size(); ++at)
    add_multiple(descent, alphas[at] - dot(secants_[at].gradient_change, descent) / secants_[at].product,
                 secants_[at].move);
  for (double& part : descent) part = -part;
  return descent;
}

bool Lbfgs::step() {
  if (gradient_.empty()) value_ = function_(point_, gradient_);
  if (!std::isfinite(value_)) {
    forget_value();
    return false;
  }
  const std::vector<double> descent = direction();
  const double slope = dot(descent, gradient_);
  std::vector<double> gradient;
  double length = 1;
  for (int tries = 0; tries < kMostBacktracks && slope < 0 && std::isfinite(slope); ++tries) {
    std::vector<double> point = point_;
    add_multiple(point, length, descent);
    const double value = function_(point, gradient);
    if (std::isfinite(value) && value <= value_ + kEnoughGain * length * slope) {
      Secant secant{point, gradient, 0};
      add_multiple(secant.move, -1, point_);
      add_multiple(secant.gradient_change, -1, gradient_);
      secant.product = dot(secant.move, secant.gradient_change);
      if (secant.product > 0) {
        if (secants_.size() == kMostSecants) secants_.pop_front();
        secants_.push_back(std::move(secant));
      }
      point_ = std::move(point);
      gradient_ = std::move(gradient);
      value_ = value;
      return true;
    }
    // The minimum of the interpolating parabola, with the usual safeguards.
    const double share = slope * length / (2 * (value_ + slope * length - value));
    length *= std::isfinite(share) ? std::clamp(share, 0.1, 0.5) : 0.1;
  }
  secants_.clear();
  return false;
}

}  // namespace allotter
