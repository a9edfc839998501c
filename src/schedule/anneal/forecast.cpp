#include "schedule/anneal/forecast.hpp"

#include <cmath>

namespace allotter::schedule {
namespace {

struct Outlook {
  /// The scenarios around the quantile.
  std::vector<Index> near;
  /// The root mean square of the totals, and the quantile.
  double spread = 0;
  double quantile = 0;
};

Outlook outlook_of(const std::vector<double>& totals, Index rank) {
  const auto count = static_cast<Index>(totals.size());
  const Index reach = std::min({rank - 1, count - rank, static_cast<Index>(0.4 * std::sqrt(count))});
  Outlook outlook{greatest(totals, rank + reach)};
  outlook.quantile = totals[outlook.near[rank - 1]];
  outlook.near.erase(outlook.near.begin(), outlook.near.begin() + (rank - 1 - reach));
  for (const double total : totals) outlook.spread += total * total / count;
  outlook.spread = std::sqrt(outlook.spread);
  return outlook;
}

}  // namespace

double Forecast::refresh(const Tails& tails) {
  std::vector<Outlook> outlooks;
  double work = 0;
  for (Index period = 0; period < model_->periods(); ++period) {
    outlooks.push_back(outlook_of(tails.totals(period, model_->scenarios(period)), model_->rank(period)));
    work += 0.02 * model_->scenarios(period);
  }
  struct Effect {
    double expected;
    double squared_doubt;
  };
  std::vector<Effect> effects;
  effects.reserve(table_->profiles.size());
  for (const auto& [period, keys, spread] : table_->profiles) {
    const Outlook& outlook = outlooks[period];
    std::int64_t sum = 0;
    for (const Index scenario : outlook.near)
      sum += static_cast<std::int32_t>(word_of(&table_->keys[keys], scenario));
    const double expected =
        static_cast<double>(sum) * table_->periods[period].step / static_cast<double>(outlook.near.size());
    // The guess is worse for a job that is large beside the others, or where the excess may be cut off at 0.
    const double size = spread / std::max(outlook.spread, spread);
    const double doubt = spread * (outlook.quantile > spread ? 0.03 + 0.2 * size : 1);
    effects.push_back({outlook.quantile > 0 ? expected : 0, doubt * doubt});
    work += 0.03 + 0.002 * static_cast<double>(outlook.near.size());
  }
  for (Index placement = 0; placement < model_->placements(); ++placement) {
    Effect sum{};
    for (const TailTable::Term& term : table_->terms[placement]) {
      sum.expected += effects[term.profile].expected;
      sum.squared_doubt += effects[term.profile].squared_doubt;
    }
    const double expected = model_->cost(placement) + model_->excess_weight() * sum.expected;
    const double doubt = model_->excess_weight() * std::sqrt(sum.squared_doubt);
    ranges_[placement] = {expected - doubt, expected + doubt};
  }
  return work + 0.01 * model_->placements() + 0.003 * static_cast<double>(table_->terms.items());
}

}  // namespace allotter::schedule
