#include "cover/model/outcomes.hpp"

#include <numeric>

#include "core/numbers/statistics.hpp"
#include "cover/model/problem.hpp"

namespace allotter::cover {
namespace {

/// This many draws are made even if the run has stopped, so that a small sample is always whole.
constexpr std::size_t kDrawsUnpolled = 500'000;

void draw_uniform(std::span<double> values, Random& random, bool stratified) {
  if (stratified) {
    draw_stratified(values, random);
  } else {
    for (double& value : values) value = std::max(random.uniform(), 1e-300);
  }
}

}  // namespace

Quadrature::Quadrature(double correlation) {
  if (correlation == 0) {
    positions = {0.5};
    weights = {1};
    return;
  }
  // The trapezoid rule, out to 8 standard deviations, where the density is lost in rounding.
  constexpr int kNodes = 64, kNodesADeviation = 4;
  for (int node = 0; node < kNodes; ++node) {
    const double factor = (node - (kNodes - 1) / 2.0) / kNodesADeviation;
    positions.push_back(normal_cdf(factor * std::sqrt(correlation / (2 - correlation))));
    weights.push_back(std::exp(-factor * factor / 2));
  }
  weights = normalised(weights);
}

Sampler::Sampler(const Problem& problem, Index count, Random random, bool stratified, Run* run)
    : problem_(problem), count_(count), random_(random.split(0)), stratified_(stratified) {
  if (const auto* ranges = std::get_if<Ranges>(&problem.chances);
      ranges != nullptr && ranges->correlation > 0) {
    const std::size_t size = table_size(count, ranges->low.tasks());
    factors_.reserve(size);
    while (factors_.size() < size) {
      is_whole_ = run == nullptr || factors_.size() < kDrawsUnpolled || !run->should_stop();
      if (!is_whole_) return;
      factors_.resize(factors_.size() + count);
      const auto of_task = std::span(factors_).last(count);
      draw_uniform(of_task, random, stratified);
      for (double& factor : of_task) factor = normal_quantile(factor);
    }
  }
  if (const auto* scenarios = std::get_if<Scenarios>(&problem.chances)) {
    std::vector<double> ends = likelihoods(*scenarios);
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    std::vector<double> draws(count);
    draw_uniform(draws, random, stratified);
    for (const double draw : draws) {
      picks_.push_back(static_cast<Index>(std::ranges::lower_bound(ends, draw * ends.back()) - ends.begin()));
    }
  }
}

void Sampler::draw_misses(Pair pair, Index copy, std::span<double> misses) const {
  if (const auto* scenarios = std::get_if<Scenarios>(&problem_.chances)) {
    for (Index at = 0; at < count_; ++at) misses[at] = 1 - chance_of(scenarios->tables[picks_[at]], pair);
    return;
  }
  const auto* ranges = std::get_if<Ranges>(&problem_.chances);
  const double low = chance_of(first_table(problem_), pair);
  const double width = ranges == nullptr ? 0 : chance_of(ranges->high, pair) - low;
  Random random = random_.split(static_cast<std::uint64_t>(pair.agent) << 32 | pair.task).split(copy);
  if (factors_.empty()) {
    draw_uniform(misses, random, stratified_);
  } else {
    const double shared = std::sqrt(ranges->correlation);
    const double own = std::sqrt(1 - ranges->correlation);
    const double* factors = &factors_[static_cast<std::size_t>(pair.task) * count_];
    for (Index at = 0; at < count_; ++at)
      misses[at] = normal_cdf(shared * factors[at] + own * random.normal());
  }
  for (double& miss : misses) miss = std::max(1 - (low + width * miss), 0.0);
}

std::vector<double> Sampler::shortfalls(const Plan& plan, Run* run) const {
  if (!is_whole_) return {};
  std::uint64_t draws = 0;
  std::vector<std::vector<std::pair<Index, Index>>> teams(first_table(problem_).tasks());
  for (std::size_t row = 0, first = 0; row < plan.size(); ++row) {
    if (plan[row] != plan[first]) first = row;
    teams[plan[row].task].emplace_back(plan[row].agent, static_cast<Index>(row - first));
  }
  std::vector<double> totals(count_);
  std::vector<double> left(count_);
  std::vector<double> misses(count_);
  for (Index task = 0; task < std::ssize(teams); ++task) {
    std::ranges::fill(left, value_of(problem_, task));
    for (const auto& [agent, copy] : teams[task]) {
      draw_misses({agent, task}, copy, misses);
      std::ranges::transform(left, misses, left.begin(),
                             [](double value, double miss) { return flushed(value * miss); });
      if (std::ranges::all_of(left, [](double value) { return value == 0; })) break;
      draws += count_;
      if (run != nullptr && draws > kDrawsUnpolled && run->should_stop()) return {};
    }
    std::ranges::transform(totals, left, totals.begin(), std::plus());
  }
  return totals;
}

std::vector<double> tail_weights(std::span<const double> losses, std::span<const double> likelihoods,
                                 double level) {
  if (level == 1) return {likelihoods.begin(), likelihoods.end()};
  std::vector<Index> order = indices_below(losses.size());
  std::ranges::sort(order, {}, [&](Index at) { return std::pair(-losses[at], at); });
  std::vector<double> weights(losses.size());
  double left = 1;
  for (const Index at : order) {
    weights[at] = std::min(likelihoods[at] / level, left);
    left -= weights[at];
  }
  return weights;
}

double tail_mean(std::span<const double> losses, std::span<const double> likelihoods, double level) {
  const std::vector<double> weights = tail_weights(losses, likelihoods, level);
  return std::inner_product(weights.begin(), weights.end(), losses.begin(), 0.0);
}

double tail_mean(std::span<const double> losses, double level) {
  return tail_mean(losses, std::vector(losses.size(), 1 / static_cast<double>(losses.size())), level);
}

}  // namespace allotter::cover
