#include "schedule/bound/quantile_cuts.hpp"

#include <array>
#include <cmath>
#include <limits>
#include <numeric>

#include "core/base/constants.hpp"

namespace allotter::schedule {
namespace {

struct Trimmed {
  double mean;
  /// The greatest deviation that was kept.
  double cap;
};

Trimmed trim(const Profile& profile, std::span<const Index> scenarios, Index dropped,
             std::vector<double>& deviations) {
  deviations.clear();
  for (const Index scenario : scenarios) deviations.push_back(profile.deviation(scenario));
  const auto last_kept = deviations.end() - dropped - 1;
  std::ranges::nth_element(deviations, last_kept);
  const auto kept = static_cast<double>(std::ssize(deviations) - dropped);
  return {std::accumulate(deviations.begin(), last_kept + 1, 0.0) / kept, *last_kept};
}

/// Alternates between the best caps for a set of scenarios and the best set for those caps. Neither step can
/// lower the floor.
class Climb {
 public:
  Climb(const Model& model, Index period, std::span<const Share> shares)
      : shares_(shares),
        dropped_(model.rank(period) - 1),
        totals_(model.scenarios(period)),
        caps_(shares.size(), kInfinity),
        best_{{period, {}}, -kInfinity, 1} {}

  /// The scenarios from the greatest total to the least, with each job's deviations capped.
  std::vector<Index> ranked() {
    std::ranges::fill(totals_, 0);
    for (std::size_t at = 0; at < shares_.size(); ++at) {
      const auto [profile, share] = shares_[at];
      const double mean = profile->mean;
      const double cap = caps_[at];
      for (std::size_t scenario = 0; scenario < totals_.size(); ++scenario)
        totals_[scenario] += share * std::min(profile->values[scenario] - mean, cap);
    }
    best_.work += static_cast<double>(totals_.size()) * (0.06 + 0.001 * static_cast<double>(shares_.size()));
    return greatest(totals_, static_cast<Index>(totals_.size()));
  }

  void from(std::vector<Index> scenarios, const Pace& pace) {
    constexpr int kMostSteps = 8;
    double reached = -kInfinity;
    for (int step = 0; step < kMostSteps && !pace.over(); ++step) {
      std::ranges::sort(scenarios);
      if (std::ranges::find(seen_, scenarios) != seen_.end()) return;
      seen_.push_back(scenarios);
      const double floor = set_caps(scenarios);
      if (floor > best_.floor) best_ = {{best_.cut.period, scenarios}, floor, best_.work};
      if (!(floor > reached)) return;
      reached = floor;
      scenarios = ranked();
      scenarios.resize(best_size(scenarios));
    }
  }

  Separation& best() { return best_; }

 private:
  double set_caps(std::span<const Index> scenarios) {
    double floor = 0;
    for (std::size_t at = 0; at < shares_.size(); ++at) {
      const auto [mean, cap] = trim(*shares_[at].profile, scenarios, dropped_, deviations_);
      floor += shares_[at].share * mean;
      caps_[at] = cap;
    }
    best_.work += 0.012 * static_cast<double>(shares_.size() * scenarios.size());
    return floor;
  }

  /// How many of the ranked scenarios give the highest floor, if each dropped one counts as its cap.
  [[nodiscard]] std::size_t best_size(std::span<const Index> order) const {
    double sum = 0;
    for (std::size_t at = 0; at < shares_.size(); ++at) sum -= dropped_ * shares_[at].share * caps_[at];
    std::size_t best = dropped_ + 1;
    double highest = -kInfinity;
    for (Index size = 1; size <= std::ssize(order); ++size) {
      sum += totals_[order[size - 1]];
      if (size <= dropped_ || !(sum / (size - dropped_) > highest)) continue;
      highest = sum / (size - dropped_);
      best = size;
    }
    return best;
  }

  std::span<const Share> shares_;
  Index dropped_;
  std::vector<double> totals_;
  std::vector<double> caps_;
  std::vector<double> deviations_;
  std::vector<std::vector<Index>> seen_;
  Separation best_;
};

}  // namespace

double QuantileCut::coefficient(const Model& model, const Profile& profile) const {
  thread_local std::vector<double> deviations;
  const auto [mean, cap] = trim(profile, scenarios, model.rank(period) - 1, deviations);
  const auto kept = std::span(deviations).first(scenarios.size() + 1 - model.rank(period));
  const double size = std::max(std::abs(cap), std::abs(std::ranges::min(kept)));
  return mean - static_cast<double>(kept.size() - 1) * std::numeric_limits<double>::epsilon() * size;
}

Separation separate(const Model& model, Index period, std::span<const Share> shares, const Pace& pace,
                    std::span<const QuantileCut* const> known) {
  // The sizes to climb from, as multiples of the rank. A larger set averages out more of each job's own
  // noise, but reaches further under the quantile.
  constexpr std::array kSizes{1.0, 1.2, 1.5, 2.0, 3.0, 5.0};
  Climb climb(model, period, shares);
  const std::vector<Index> order = climb.ranked();
  for (const double multiple : kSizes) {
    const auto size = std::min(static_cast<std::ptrdiff_t>(multiple * model.rank(period)), std::ssize(order));
    climb.from({order.begin(), order.begin() + size}, pace);
  }
  for (const QuantileCut* cut : known) climb.from(cut->scenarios, pace);
  Separation& best = climb.best();
  // Where time ran out or the totals overflow, any set will do.
  if (best.cut.scenarios.empty()) best.cut.scenarios = order;
  return std::move(best);
}

}  // namespace allotter::schedule
