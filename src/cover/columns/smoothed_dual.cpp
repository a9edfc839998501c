#include "cover/columns/smoothed_dual.hpp"

#include <ranges>

namespace allotter::cover {

double SmoothedDual::value_of(const Pooled& pooled) const {
  double value = pooled.cost;
  for (const Index agent : pooled.team) value += prices_.agents[agent];
  return value;
}

void SmoothedDual::update_pool(const std::vector<TeamList>& priced, double slack) {
  for (Index task = 0; task < model_.tasks(); ++task) {
    std::vector<Pooled>& pool = pool_[task];
    const double cutoff = priced[task].teams[0].value + slack;
    std::erase_if(pool, [&](const Pooled& pooled) { return value_of(pooled) > cutoff; });
    for (const auto& [value, team] : priced[task].teams) {
      if (std::ranges::find(pool, team, &Pooled::team) != pool.end()) continue;
      double cost = 0;
      model_.leftover(task, team, &cost);
      pool.push_back({team, cost});
    }
  }
  uses_ = SparseMatrix<Incidence>::gather(model_.agents(), 0, [&](auto add) {
    Index column = 0;
    for (Index task = 0; task < model_.tasks(); ++task) {
      for (const Pooled& pooled : pool_[task]) {
        for (auto first = pooled.team.begin(); first != pooled.team.end();) {
          const auto end = std::upper_bound(first, pooled.team.end(), *first);
          add(*first, 0, Incidence{column, task, static_cast<Index>(end - first)});
          first = end;
        }
        ++column;
      }
    }
  });
}

double SmoothedDual::adjust(Index agent, double temperature, double least, double most) {
  // The Newton step, in temperatures, is over-relaxed, and damped and capped since the variance can be near
  // 0.
  constexpr double kOverstep = 1.5, kDamping = 1e-3, kLongestStep = 1.5;
  const auto uses =
      std::span(uses_.value).subspan(uses_.start[agent], uses_.start[agent + 1] - uses_.start[agent]);
  double demand = 0;
  double variance = 0;
  for (auto use = uses.begin(); use != uses.end();) {
    double mean = 0;
    double square = 0;
    const Index task = use->task;
    for (; use != uses.end() && use->task == task; ++use) {
      mean += weights_[use->column] * use->copies;
      square += weights_[use->column] * use->copies * use->copies;
    }
    const double scale = 1 / totals_[task];
    demand += mean * scale;
    variance += (square - mean * mean * scale) * scale;
  }
  const double excess = demand - model_.count(agent);
  double& price = prices_.agents[agent];
  const double step =
      std::clamp(kOverstep * excess / (std::max(variance, 0.0) + kDamping), -kLongestStep, kLongestStep);
  const double moved = std::clamp(price + temperature * step, least, most);
  const double factor = std::exp((price - moved) / temperature);
  price = moved;
  for (const Incidence& use : uses) {
    const double weight = weights_[use.column] * (use.copies == 1 ? factor : std::pow(factor, use.copies));
    totals_[use.task] = std::max(totals_[use.task] + (weight - weights_[use.column]), weight);
    weights_[use.column] = weight;
  }
  return price > 0 ? excess : 0;
}

double SmoothedDual::sweep_prices(double temperature, int sweeps, Pace& pace) {
  // In temperatures. A fall favours teams that the pool may lack, so it gets less room than a rise.
  constexpr double kReach = 3;
  const std::vector<double> centre = prices_.agents;
  double error = 0;
  for (int sweep = 0; sweep < sweeps && !pace.over(); ++sweep) {
    // The running sums lose accuracy, since the weights span many orders of magnitude.
    if (sweep % 10 == 0) weigh(temperature);
    error = 0;
    for (Index agent = 0; agent < model_.agents(); ++agent) {
      if (model_.count(agent) == 0) continue;
      error += std::abs(adjust(agent, temperature, std::max(centre[agent] - kReach * temperature, 0.0),
                               centre[agent] + 3 * kReach * temperature));
    }
    pace.charge(0.05 * model_.agents() + 0.01 * static_cast<double>(uses_.cells()));
  }
  weigh(temperature);
  return error / model_.copies();
}

void SmoothedDual::weigh(double temperature) {
  weights_.clear();
  totals_.assign(model_.tasks(), 1);
  for (std::vector<Pooled>& pool : pool_) {
    double least = kInfinity;
    for (Pooled& pooled : pool) least = std::min(least, pooled.share = value_of(pooled));
    double total = 0;
    for (Pooled& pooled : pool)
      total += pooled.share = std::exp(std::max((least - pooled.share) / temperature, -100.0));
    for (Pooled& pooled : pool) weights_.push_back(pooled.share /= total);
  }
}

void SmoothedDual::reinforce(double amount) {
  for (Pooled& pooled : std::views::join(pool_)) pooled.cost -= amount * pooled.share;
}

Teams SmoothedDual::rounded() const {
  std::vector<Share> shares;
  // A task with only lesser teams left is better filled greedily.
  constexpr double kLeastShare = 0.01;
  for (Index task = 0; task < model_.tasks(); ++task) {
    for (const Pooled& pooled : pool_[task]) {
      if (pooled.share > kLeastShare) shares.push_back({pooled.share, task, &pooled.team});
    }
  }
  return round_greedily(model_, std::move(shares));
}

Prices uniform_prices(const Model& model, Relaxation& relaxation, double guess, Pace& pace) {
  Prices prices{{}, model.likelihoods()};
  // Brackets the price, and then bisects its logarithm to within 2%.
  double factor = 4;
  for (int trial = 0, direction = 0; trial < 60 && factor > 1.02; ++trial) {
    prices.agents.assign(model.agents(), guess);
    if (relaxation.price(prices, {}, pace) == -kInfinity) break;
    std::int64_t excess = -model.copies();
    for (const TeamList& listing : relaxation.priced()) excess += std::ssize(listing.teams[0].team);
    if (excess == 0) break;
    if (direction * excess < 0) factor = std::sqrt(factor);
    direction = excess > 0 ? 1 : -1;
    guess *= std::pow(factor, direction);
  }
  return prices;
}

}  // namespace allotter::cover
