#include "schedule/anneal/quantiles.hpp"

#include <cmath>

#include "core/base/constants.hpp"
#include "core/base/platform.hpp"
#include "schedule/model/evaluate.hpp"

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

using kernels::Keys;
using kernels::Trial;
using kernels::word_of;

namespace {

/// For each period, the greatest size that its total deviation could have.
std::vector<double> reaches(const Model& model) {
  std::vector<double> total(model.periods());
  std::vector<double> of_job(model.periods());
  std::vector<Index> job(model.periods(), kNone);
  for (const Profile& profile : model.profiles()) {
    if (profile.is_flat()) continue;
    if (std::exchange(job[profile.period], profile.job) != profile.job) of_job[profile.period] = 0;
    const double growth = std::max(profile.reach - of_job[profile.period], 0.0);
    total[profile.period] += growth;
    of_job[profile.period] += growth;
  }
  return total;
}

}  // namespace

RiskTable::RiskTable(const Model& model, Run& run) {
  Index widest = 0;
  for (const double reach : reaches(model)) {
    const Index size =
        (model.scenarios(static_cast<Index>(periods.size())) + Keys::kCount - 1) / Keys::kCount;
    periods.push_back({total_size, size, std::max(reach / 1e9, 1e-300)});
    total_size += size;
    widest = std::max(widest, size);
  }
  std::vector<Index> number_of;
  std::size_t count = widest;
  for (const Profile& profile : model.profiles()) {
    number_of.push_back(static_cast<Index>(profiles.size()));
    if (profile.is_flat()) continue;
    profiles.push_back({profile.period, static_cast<std::uint32_t>(count), profile.spread});
    count += periods[profile.period].size;
  }
  reserve_huge(keys, count);
  keys.resize(widest);
  for (const Profile& profile : model.profiles()) {
    if (profile.is_flat()) continue;
    if (run.should_stop()) return;
    const auto [offset, size, step] = periods[profile.period];
    keys.resize(keys.size() + size);
    for (Index scenario = 0; scenario < std::ssize(profile.values); ++scenario) {
      const double steps = profile.deviation(scenario) * (1 / step);
      word_of(&keys[keys.size() - size], scenario) =
          static_cast<std::int32_t>(steps + std::copysign(0.5, steps));
    }
  }
  for (Index placement = 0; placement < model.placements() && (placement % 256 != 0 || !run.should_stop());
       ++placement) {
    model.for_each_profile(placement, [&](Index index) {
      const Index number = number_of[index];
      terms.add({number, profiles[number].period, profiles[number].keys});
    });
    terms.end_list();
  }
}

Quantiles::Quantiles(const Model& model, const RiskTable& table, const Choice& choice)
    : table_(&table),
      keys_(2 * std::size_t(table.total_size)),
      trials_(model.periods()),
      tried_periods_(model.periods()) {
  for (Index period = 0; period < model.periods(); ++period) {
    const auto [offset, size, step] = table.periods[period];
    periods_.push_back(
        {2 * offset, 2 * offset + size, size, model.rank(period), kNone, step * model.excess_weight(), 0});
    for (Index scenario = 0; scenario < size * Keys::kCount; ++scenario) {
      word_of(&keys_[2 * offset], scenario) = (scenario < model.scenarios(period) ? kernels::kZero : 0) |
                                              (scenario < model.rank(period) - 1 ? 0 : kernels::kUnder);
    }
  }
  for (const Index placement : choice) add_terms(placement, &Trial::in);
  kernels_->find_quantiles(std::span(trials_).first(tried_), kInfinity);
  commit();
  for (Period& period : periods_) period.trial = kNone;
}

double Quantiles::cost() const { return sum_of(periods_, &Period::cost); }

std::vector<double> Quantiles::totals(Index period, Index scenarios) const {
  std::vector<double> totals;
  for (Index scenario = 0; scenario < scenarios; ++scenario) {
    const double key = word_of(&keys_[periods_[period].total], scenario) & ~kernels::kUnder;
    totals.push_back((key - kernels::kZero) * table_->periods[period].step);
  }
  return totals;
}

inline void Quantiles::add_terms(Index placement, const Keys* Trial::* side) {
  const Keys* zeros = table_->keys.data();
  for (const auto& [profile, index, keys] : table_->terms[placement]) {
    Period& period = periods_[index];
    if (period.trial == kNone) {
      period.trial = tried_;
      tried_periods_[tried_] = index;
      trials_[tried_++] = {&keys_[period.total], zeros, zeros, &keys_[period.spare], period.size, period.rank,
                           period.weight,        0,     0};
      work_ += period.size + 4;
    }
    Trial& trial = trials_[period.trial];
    if (trial.*side != zeros) {
      for (Index group = 0; group < trial.size; ++group) {
        Keys sum = trial.base[group];
        for (Index lane = 0; lane < Keys::kCount; ++lane)
          sum.at[lane] += trial.in[group].at[lane] - trial.out[group].at[lane];
        trial.result[group] = sum;
      }
      trial.base = trial.result;
      trial.out = trial.in = zeros;
    }
    trial.*side = zeros + keys;
  }
}

bool Quantiles::try_move(Steps move, double most) {
  for (const Step& step : move) {
    for (const auto& [profile, period, keys] : table_->terms[step.to]) {
      for (Index group = 0; group < periods_[period].size; ++group)
        __builtin_prefetch(&table_->keys[keys + group]);
    }
  }
  tried_ = 0;
  cost_before_ = 0;
  for (const Step& step : move) add_terms(step.from, &Trial::out);
  for (const Step& step : move) add_terms(step.to, &Trial::in);
  // A job that shifts a little has the same risk as before in most of its periods.
  Index changed = 0;
  for (Index trial = 0; trial < tried_; ++trial) {
    Period& period = periods_[tried_periods_[trial]];
    period.trial = kNone;
    if (trials_[trial].in == trials_[trial].out && trials_[trial].base != trials_[trial].result) continue;
    if (changed != trial) trials_[changed] = trials_[trial];
    tried_periods_[changed++] = tried_periods_[trial];
    cost_before_ += period.cost;
  }
  tried_ = changed;
  return kernels_->find_quantiles(std::span(trials_).first(tried_), cost_before_ + most);
}

double Quantiles::change() const {
  return sum_of(std::span(trials_).first(tried_), &Trial::least_cost) - cost_before_;
}

void Quantiles::commit() {
  for (Index trial = 0; trial < tried_; ++trial) {
    Period& period = periods_[tried_periods_[trial]];
    kernels_->mark(trials_[trial]);
    period.cost = trials_[trial].least_cost();
    std::swap(period.total, period.spare);
  }
}

bool matches_rescore(const Model& model, const RiskTable& table, const Positions& positions, Steps move,
                     double change) {
  thread_local std::uint64_t calls = 0;
  if (++calls % (64 + model.placements()) != 0) return true;
  Choice choice = choice_of(positions);
  const Score after = score(model.problem(), model.plan_of(choice));
  for (const Step& step : move) choice[step.job] = step.from;
  const Score before = score(model.problem(), model.plan_of(choice));
  // Each job's deviations are rounded to a step, and the means only to a double.
  double tolerance = 0;
  for (const RiskTable::Period& period : table.periods) tolerance += period.step * model.jobs();
  for (const Profile& profile : model.profiles()) tolerance += 1e-12 * std::abs(profile.mean);
  const double error = blend(*after.risks, model.alpha()) - blend(*before.risks, model.alpha()) - change;
  return std::abs(error) <= 2 * tolerance / model.periods() &&
         std::ranges::count(after.violations, "precedence", &Violation::rule) == 0;
}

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
