#include "cover/columns/soft_market.hpp"

#include <ranges>

#include "cover/heuristics/staffing.hpp"

namespace allotter::cover {

double SoftMarket::value_of(const Pooled& pooled) const {
  double value = pooled.cost;
  for (const Index agent : pooled.team) value += prices_.agents[agent];
  return value;
}

void SoftMarket::restock(const std::vector<Quote>& quotes, double slack) {
  for (Index task = 0; task < model_.tasks(); ++task) {
    std::vector<Pooled>& pool = pool_[task];
    const double ceiling = quotes[task].offers[0].value + slack;
    std::erase_if(pool, [&](const Pooled& pooled) { return value_of(pooled) > ceiling; });
    for (const auto& [value, team] : quotes[task].offers) {
      if (std::ranges::find(pool, team, &Pooled::team) != pool.end()) continue;
      double cost = 0;
      model_.leftover(task, team, &cost);
      pool.push_back({team, cost});
    }
  }
  hires_ = SparseMatrix<Hire>::gather(model_.agents(), 0, [&](auto add) {
    Index column = 0;
    for (Index task = 0; task < model_.tasks(); ++task) {
      for (const Pooled& pooled : pool_[task]) {
        for (auto first = pooled.team.begin(); first != pooled.team.end();) {
          const auto end = std::upper_bound(first, pooled.team.end(), *first);
          add(*first, 0, Hire{column, task, static_cast<Index>(end - first)});
          first = end;
        }
        ++column;
      }
    }
  });
}

double SoftMarket::adjust(Index agent, double temperature, double least, double most) {
  constexpr double kOverstep = 1.5;
  const auto hires =
      std::span(hires_.value).subspan(hires_.start[agent], hires_.start[agent + 1] - hires_.start[agent]);
  double hired = 0;
  double variance = 0;
  for (auto hire = hires.begin(); hire != hires.end();) {
    double mean = 0;
    double square = 0;
    const Index task = hire->task;
    for (; hire != hires.end() && hire->task == task; ++hire) {
      mean += weights_[hire->column] * hire->copies;
      square += weights_[hire->column] * hire->copies * hire->copies;
    }
    const double scale = 1 / totals_[task];
    hired += mean * scale;
    variance += (square - mean * mean * scale) * scale;
  }
  const double excess = hired - model_.count(agent);
  double& price = prices_.agents[agent];
  // A Newton step in temperatures, damped and clamped because the variance can be near zero.
  const double step = std::clamp(kOverstep * excess / (std::max(variance, 0.0) + 1e-3), -1.5, 1.5);
  const double moved = std::clamp(price + temperature * step, least, most);
  const double factor = std::exp((price - moved) / temperature);
  price = moved;
  for (const Hire& hire : hires) {
    const double weight = weights_[hire.column] * (hire.copies == 1 ? factor : std::pow(factor, hire.copies));
    totals_[hire.task] = std::max(totals_[hire.task] + (weight - weights_[hire.column]), weight);
    weights_[hire.column] = weight;
  }
  return price > 0 ? excess : 0;
}

double SoftMarket::settle(double temperature, int sweeps, Pace& pace) {
  constexpr double kReach = 3;
  const std::vector<double> centre = prices_.agents;
  double error = 0;
  for (int sweep = 0; sweep < sweeps && !pace.over(); ++sweep) {
    // Running sums of weights that span many orders of size do not stay accurate for long.
    if (sweep % 10 == 0) weigh(temperature);
    error = 0;
    for (Index agent = 0; agent < model_.agents(); ++agent) {
      if (model_.count(agent) == 0) continue;
      error += std::abs(adjust(agent, temperature, std::max(centre[agent] - kReach * temperature, 0.0),
                               centre[agent] + 3 * kReach * temperature));
    }
    pace.charge(0.05 * model_.agents() + 0.01 * static_cast<double>(hires_.cells()));
  }
  weigh(temperature);
  return error / model_.copies();
}

void SoftMarket::weigh(double temperature) {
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

void SoftMarket::reinforce(double amount) {
  for (Pooled& pooled : std::views::join(pool_)) pooled.cost -= amount * pooled.share;
}

Teams SoftMarket::rounded() const {
  std::vector<Share> shares;
  constexpr double kLeastShare = 0.01;
  for (Index task = 0; task < model_.tasks(); ++task) {
    for (const Pooled& pooled : pool_[task]) {
      if (pooled.share > kLeastShare) shares.push_back({pooled.share, task, &pooled.team});
    }
  }
  return heaviest_that_fit(model_, std::move(shares));
}

Prices level_prices(const Model& model, Relaxation& relaxation, double guess, Pace& pace) {
  Prices prices{{}, model.likelihoods()};
  // Brackets the price, and then bisects its logarithm to within 2%.
  double factor = 4;
  for (int trial = 0, direction = 0; trial < 60 && factor > 1.02; ++trial) {
    prices.agents.assign(model.agents(), guess);
    if (relaxation.price(prices, {}, pace) == -kInfinity) break;
    std::int64_t excess = -model.copies();
    for (const Quote& quote : relaxation.quotes()) excess += std::ssize(quote.offers[0].team);
    if (excess == 0) break;
    if (direction * excess < 0) factor = std::sqrt(factor);
    direction = excess > 0 ? 1 : -1;
    guess *= std::pow(factor, direction);
  }
  return prices;
}

}  // namespace allotter::cover
