#include "schedule/bound/quantile_cuts.hpp"

#include <array>
#include <cmath>
#include <limits>
#include <numeric>

#include "core/base/constants.hpp"

namespace allotter::schedule {
namespace {

/// The mean and the greatest of the deviations in these scenarios, once the `dropped` greatest are left out.
std::pair<double, double> trim(const Profile& profile, std::span<const Index> scenarios, Index dropped,
                               std::vector<double>& deviations) {
  deviations.clear();
  for (const Index scenario : scenarios) deviations.push_back(profile.deviation(scenario));
  const auto last_kept = deviations.end() - dropped - 1;
  std::ranges::nth_element(deviations, last_kept);
  const auto kept = static_cast<double>(std::ssize(deviations) - dropped);
  return {std::accumulate(deviations.begin(), last_kept + 1, 0.0) / kept, *last_kept};
}

/// Alternates between the best caps for a set of scenarios and the best set for those caps. Neither step can
/// lower the cut's value.
class AlternatingAscent {
 public:
  AlternatingAscent(const Model& model, Index period, std::span<const Share> shares)
      : shares_(shares),
        dropped_(model.rank(period) - 1),
        totals_(model.scenarios(period)),
        caps_(shares.size(), kInfinity),
        best_{period, {}} {}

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
    work_ += static_cast<double>(totals_.size()) * (0.06 + 0.001 * static_cast<double>(shares_.size()));
    return greatest(totals_, static_cast<Index>(totals_.size()));
  }

  void from(std::vector<Index> scenarios, const Pace& pace) {
    constexpr int kMostSteps = 8;  // Each sorts the scenarios, and the later ones gain little.
    double reached = -kInfinity;
    for (int step = 0; step < kMostSteps && !pace.over(); ++step) {
      std::ranges::sort(scenarios);
      if (std::ranges::find(seen_, scenarios) != seen_.end()) return;
      seen_.push_back(scenarios);
      const double value = set_caps(scenarios);
      if (value > best_.value) best_ = {best_.period, scenarios, value};
      if (!(value > reached)) return;
      reached = value;
      scenarios = ranked();
      scenarios.resize(best_size(scenarios));
    }
  }

  QuantileCut& best() { return best_; }
  [[nodiscard]] double work() const { return work_; }

 private:
  double set_caps(std::span<const Index> scenarios) {
    double value = 0;
    for (std::size_t at = 0; at < shares_.size(); ++at) {
      const auto [mean, cap] = trim(*shares_[at].profile, scenarios, dropped_, deviations_);
      value += shares_[at].share * mean;
      caps_[at] = cap;
    }
    work_ += 0.012 * static_cast<double>(std::uint64_t{shares_.size()} * scenarios.size());
    return value;
  }

  /// How many of the ranked scenarios give the highest value, if each dropped one counts as its cap.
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
  QuantileCut best_;
  double work_ = 1;
};

}  // namespace

std::vector<double> QuantileCut::coefficients(const Model& model, std::span<const Index> profiles,
                                              Pace& pace) const {
  std::vector<double> all;
  std::vector<double> deviations;
  for (const Index profile : profiles) {
    const auto [mean, cap] = trim(model.profiles()[profile], scenarios, model.rank(period) - 1, deviations);
    const auto kept = std::span(deviations).first(scenarios.size() + 1 - model.rank(period));
    const double size = std::max(std::abs(cap), std::abs(std::ranges::min(kept)));
    all.push_back(mean -
                  static_cast<double>(kept.size() - 1) * std::numeric_limits<double>::epsilon() * size);
  }
  pace.charge(0.012 * static_cast<double>(std::uint64_t{profiles.size()} * scenarios.size()));
  return all;
}

std::vector<std::vector<Index>> profiles_by_period(const Model& model) {
  std::vector<std::vector<Index>> profiles(model.periods());
  for (Index index = 0; index < std::ssize(model.profiles()); ++index) {
    if (!model.profiles()[index].is_flat()) profiles[model.profiles()[index].period].push_back(index);
  }
  return profiles;
}

std::vector<Share> running_in(const Model& model, std::span<const Index> profiles,
                              std::span<const double> shares) {
  std::vector<Share> running;
  for (const Index profile : profiles) {
    if (shares[profile] > 0) running.push_back({&model.profiles()[profile], shares[profile]});
  }
  return running;
}

QuantileCut separate(const Model& model, Index period, std::span<const Share> shares, Pace& pace,
                     std::span<const QuantileCut* const> known) {
  // The sizes to start from, as multiples of the rank. A larger set averages out more of each job's own
  // noise, but reaches further under the quantile.
  constexpr std::array kSizes{1.0, 1.2, 1.5, 2.0, 3.0, 5.0};
  AlternatingAscent ascent(model, period, shares);
  const std::vector<Index> order = ascent.ranked();
  for (const double multiple : kSizes) {
    const auto size = std::min(static_cast<std::ptrdiff_t>(multiple * model.rank(period)), std::ssize(order));
    ascent.from({order.begin(), order.begin() + size}, pace);
  }
  for (const QuantileCut* cut : known) ascent.from(cut->scenarios, pace);
  pace.charge(ascent.work());
  // Where time ran out or the totals overflow, any set will do.
  if (ascent.best().scenarios.empty()) ascent.best().scenarios = order;
  return std::move(ascent.best());
}

}  // namespace allotter::schedule
