#pragma once

#include <span>
#include <vector>

#include "allotter/cover.hpp"
#include "core/numbers/random.hpp"
#include "core/run/run.hpp"

/// What uncertain chances mean: how they are drawn, and how they are integrated.
namespace allotter::cover {

/// Rounds a tiny product to 0. Subnormal numbers are slow, and a product can stick at the least of them.
inline double flushed(double product) { return product < 1e-300 ? 0 : product; }

/// A quadrature rule for a task's common factor. Given the factor, the agents' chances are independent, and
/// each has its mean at `positions[node]` of the way from low to high. The error is about 1e-12.
struct Quadrature {
  explicit Quadrature(double correlation);

  std::vector<double> positions;
  std::vector<double> weights;
};

/// A set of equally likely scenarios, drawn pair by pair.
class Sampler {
 public:
  /// With `stratified`, the scenarios form a Latin hypercube over the tasks' factors, or over the pairs
  /// where there is no correlation. The same generator gives the same factors. If the run stops while
  /// many are drawn, the sampler is not whole, and nothing may be drawn from it.
  Sampler(const Problem& problem, Index count, Random random, bool stratified, Run* run = nullptr);

  [[nodiscard]] bool is_whole() const { return is_whole_; }

  /// The chance in each scenario that one copy of the agent fails. The same pair and copy give the same
  /// draws, so plans that are scored by one sampler share their random numbers.
  void draw_misses(Pair pair, Index copy, std::span<double> misses) const;

  /// A plan's shortfall in each scenario. The plan must be sorted. Long work polls the run, if one is given,
  /// and yields nothing once that has stopped.
  [[nodiscard]] std::vector<double> shortfalls(const Plan& plan, Run* run = nullptr) const;

 private:
  const Problem& problem_;
  Index count_;
  Random random_;
  bool stratified_;
  bool is_whole_ = true;
  /// By task and scenario, for correlated ranges.
  std::vector<double> factors_;
  /// By scenario, for a table of scenarios.
  std::vector<Index> picks_;
};

/// The weights, summing to 1, under which the sum of the losses is their CVaR: the mean of the worst `level`.
std::vector<double> tail_weights(std::span<const double> losses, std::span<const double> likelihoods,
                                 double level);

double tail_mean(std::span<const double> losses, std::span<const double> likelihoods, double level);
/// For equally likely losses.
double tail_mean(std::span<const double> losses, double level);

}  // namespace allotter::cover
