#include "patrol/memory_bound/clock_prices.hpp"

#include <bit>
#include <cmath>
#include <ranges>

namespace allotter::patrol {

Rewards::Rewards(const Model& model, Run& run) : span_(model.horizon() + 1) {
  table_.reserve(span_ * model.sites());
  for (Index site = 0; site < model.sites() && !run.should_stop(); ++site) {
    for (Index spell = 0; spell <= model.horizon(); ++spell)
      table_.push_back(model.reward(site, 1, 1 + spell));
  }
}

Index Rewards::best_spell(Index site, double price) const {
  const std::span<const double> rewards = of(site);
  return *std::ranges::partition_point(std::views::iota(0, static_cast<Index>(span_) - 1), [&](Index spell) {
    return rewards[spell + 1] - rewards[spell] > price;
  });
}

std::vector<double> Rewards::level_prices(double visits) const {
  // Bisects for the cost of a visit at which the sites, each choosing its own spell, take `visits` in all.
  const auto sites = static_cast<Index>(table_.size() / span_);
  const auto horizon = static_cast<Index>(span_) - 1;
  const auto slope = [&](Index site, Index spell) { return of(site)[spell] - of(site)[spell - 1]; };
  const auto spell_at = [&](Index site, double cost) {
    return *std::ranges::partition_point(std::views::iota(1, horizon), [&](Index spell) {
      return of(site)[spell] - spell * slope(site, spell) < cost;
    });
  };
  double low = 0;
  double high = std::ranges::max(table_);
  constexpr int kHalvings = 40;
  for (int halving = 0; halving < kHalvings; ++halving) {
    double taken = 0;
    for (Index site = 0; site < sites; ++site) taken += 1.0 * horizon / spell_at(site, (low + high) / 2) - 1;
    (taken > visits ? low : high) = (low + high) / 2;
  }
  return mapped(std::views::iota(0, sites), [&](Index site) { return slope(site, spell_at(site, high)); });
}

ClockPrices::ClockPrices(const Model& model, const Rewards& rewards, Index horizon, Index spacing)
    : model_(&model),
      rewards_(&rewards),
      width_(MemoryGraph::padded(model.sites())),
      horizon_(horizon),
      spacing_(spacing),
      paid_(static_cast<std::size_t>(model.sites()) * (horizon + 1)),
      prices_(cell({0, horizon + 1})),
      free_gains_(prices_.size()),
      free_spells_(prices_.size()),
      lasts_(horizon + 1) {}

ClockPrices::Between ClockPrices::knots_around(Index time) const {
  if (is_steady()) return {0, 0, 0};
  const std::size_t before = cell({0, (time - 1) / spacing_});
  return {before, before + width_, static_cast<double>((time - 1) % spacing_) / spacing_};
}

std::vector<double> ClockPrices::knots_for(std::span<const double> prices, double fade) const {
  // The gradient of a square vanishes at 0, so a knot must not start there.
  constexpr double kLeastShare = 0.02;
  std::vector<double> knots(knots_around(horizon_).after + width_);
  for (Index site = 0; site < sites(); ++site) {
    if (!model_->is_worth_visiting(site)) continue;
    const double price = std::max(prices[site], kLeastShare * reward(site, 1));
    const double spell = std::clamp(rewards_->best_spell(site, price), 1, std::max(horizon_ / 2, 1));
    for (Index time = 0; cell({site, time}) < knots.size(); ++time) {
      const double left = (horizon_ - time * spacing_) / (fade * spell);
      const double share = is_steady() ? 1 : std::clamp(left, kLeastShare, 1.0);
      knots[cell({site, time})] = std::sqrt(share * price);
    }
  }
  return knots;
}

bool ClockPrices::set(const std::vector<double>& knots, Run& run) {
  for (Index time = 1; time <= horizon_; ++time) {
    const auto [before, after, share] = knots_around(time);
    double* const row = &prices_[cell({0, time})];
    for (Index site = 0; site < width_; ++site) {
      const double root = knots[before + site] + share * (knots[after + site] - knots[before + site]);
      row[site] = root * root;
    }
  }
  total_ = 0;
  for (Index site = 0; site < sites(); ++site) {
    if (run.should_stop()) return false;
    if (!model_->is_worth_visiting(site)) continue;
    double* const paid = &paid_[static_cast<std::size_t>(site) * (horizon_ + 1)];
    for (Index time = 1; time <= horizon_; ++time) paid[time] = paid[time - 1] + prices_[cell({site, time})];
    total_ += paid[horizon_];
    if (!is_steady()) {
      find_free_gains(site, paid);
      continue;
    }
    const Index spell = rewards_->best_spell(site, paid[1]);
    for (Index time = 1; time <= horizon_; ++time) {
      free_spells_[cell({site, time})] = spell;
      free_gains_[cell({site, time})] = reward(site, spell) - spell * paid[1];
    }
  }
  return true;
}

void ClockPrices::find_free_gains(Index site, const double* paid) {
  const double* const rewards = rewards_->of(site).data();
  const Site& given = model_->problem().sites[site];
  const double chance_at_first = -std::expm1(-given.rate * given.unwatched);
  // The reward is concave in the spell, so the best previous visit is monotone in time. Divide and conquer
  // then searches each time only between the answers for two others.
  lasts_[0] = 1;
  for (auto stride = static_cast<Index>(std::bit_floor(static_cast<unsigned>(horizon_))); stride > 0;
       stride /= 2) {
    for (Index time = stride; time <= horizon_; time += 2 * stride) {
      const Index latest = time + stride <= horizon_ ? std::min(lasts_[time + stride], time) : time;
      Index best = lasts_[time - stride];
      double most = rewards[time - best] + paid[best];
      for (Index last = best + 1; last <= latest; ++last) {
        const double value = rewards[time - last] + paid[last];
        best = value > most ? last : best;
        most = std::max(most, value);
      }
      lasts_[time] = best;
      const double as_first = rewards[time] + chance_at_first * (given.weight - rewards[time]);
      free_gains_[cell({site, time})] = std::max(most, as_first) - paid[time];
      free_spells_[cell({site, time})] = as_first > most ? time : time - best;
    }
  }
}

void ClockPrices::gradient(const std::vector<double>& knots, const Usage& usage,
                           std::vector<double>& slopes) const {
  slopes.assign(knots.size(), 0);
  std::vector<double> unclaimed(width_, 1);
  std::vector<float> beginnings(prices_.size());
  for (Index time = horizon_; time >= 1; --time) {
    const auto [before, after, share] = knots_around(time);
    for (Index site = 0; site < width_; ++site) {
      const std::size_t at = cell({site, time});
      const Index begin = time - free_spells_[at];
      beginnings[cell({site, std::max(begin, 0)})] += usage.free_visits[at];
      unclaimed[site] += double{beginnings[at]} - usage.free_visits[at] - usage.endings[at];
      // A steady spell may begin before the window.
      const double unclaimed_now = unclaimed[site] + std::min(begin, 0) * double{usage.free_visits[at]};
      const double root = knots[before + site] + share * (knots[after + site] - knots[before + site]);
      const double slope = 2 * root * unclaimed_now;
      slopes[before + site] += (1 - share) * slope;
      slopes[after + site] += share * slope;
    }
  }
}

}  // namespace allotter::patrol
