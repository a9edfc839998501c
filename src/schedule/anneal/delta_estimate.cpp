#include "schedule/anneal/delta_estimate.hpp"

#include <cmath>

namespace allotter::schedule {
namespace {

constexpr double kWindow = 0.4;  // Times the root of the scenario count. Wider is smoother, but biased.
/// The error allowed, as a share of a job's spread, and more for a job that is large beside the period's
/// total. With less, good moves are rejected. With more, bad ones reach the exact test.
constexpr double kBaseError = 0.03, kSizeError = 0.2;

struct QuantileWindow {
  /// The scenarios around the quantile.
  std::vector<Index> near;
  /// The root mean square of the totals, and the quantile.
  double spread = 0;
  double quantile = 0;
};

QuantileWindow window_of(const std::vector<double>& totals, Index rank) {
  const auto count = static_cast<Index>(totals.size());
  const Index reach = std::min({rank - 1, count - rank, static_cast<Index>(kWindow * std::sqrt(count))});
  QuantileWindow window{greatest(totals, rank + reach)};
  window.quantile = totals[window.near[rank - 1]];
  window.near.erase(window.near.begin(), window.near.begin() + (rank - 1 - reach));
  for (const double total : totals) window.spread += total * total / count;
  window.spread = std::sqrt(window.spread);
  return window;
}

}  // namespace

double DeltaEstimate::refresh(const Quantiles& quantiles) {
  std::vector<QuantileWindow> windows;
  double work = 0;
  for (Index period = 0; period < model_->periods(); ++period) {
    windows.push_back(window_of(quantiles.totals(period, model_->scenarios(period)), model_->rank(period)));
    work += 0.02 * model_->scenarios(period);
  }
  struct Effect {
    double expected;
    double squared_error;
  };
  std::vector<Effect> effects;
  effects.reserve(table_->profiles.size());
  for (const auto& [period, keys, spread] : table_->profiles) {
    const QuantileWindow& window = windows[period];
    std::int64_t sum = 0;
    for (const Index scenario : window.near)
      sum += static_cast<std::int32_t>(kernels::word_of(&table_->keys[keys], scenario));
    const double expected =
        static_cast<double>(sum) * table_->periods[period].step / static_cast<double>(window.near.size());
    // Where the excess may be cut off at 0, the error can be the whole spread.
    const double size = spread / std::max(window.spread, spread);
    const double error = spread * (window.quantile > spread ? kBaseError + kSizeError * size : 1);
    effects.push_back({window.quantile > 0 ? expected : 0, error * error});
    work += 0.03 + 0.002 * static_cast<double>(window.near.size());
  }
  for (Index placement = 0; placement < model_->placements(); ++placement) {
    Effect sum{};
    for (const RiskTable::Term& term : table_->terms[placement]) {
      sum.expected += effects[term.profile].expected;
      sum.squared_error += effects[term.profile].squared_error;
    }
    const double expected = model_->cost(placement) + model_->excess_weight() * sum.expected;
    const double error = model_->excess_weight() * std::sqrt(sum.squared_error);
    ranges_[placement] = {expected - error, expected + error};
  }
  return work + 0.01 * model_->placements() + 0.003 * static_cast<double>(table_->terms.items());
}

}  // namespace allotter::schedule
