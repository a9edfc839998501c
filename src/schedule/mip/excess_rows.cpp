// The quantile's part of the MIP. It is written in deviations from the mean, so that a period's variable
// is its excess, flat risks drop out, and each big M is as small as the candidates allow.

#include <utility>

#include "core/base/lists.hpp"
#include "mip/scaling.hpp"
#include "schedule/mip/formulation.hpp"

namespace allotter::schedule {
namespace {

/// Every set of `size` scenarios. Each becomes a dense row, so there are none if they would be many.
std::vector<std::vector<Index>> few_subsets(Index scenarios, Index size) {
  constexpr Index kMostScenarios = 12;
  constexpr std::size_t kMostSubsets = 40;
  std::vector<std::vector<Index>> subsets;
  for (unsigned members = 0; scenarios <= kMostScenarios && members < 1U << scenarios; ++members) {
    if (std::popcount(members) != size) continue;
    if (subsets.size() == kMostSubsets) return {};
    subsets.push_back(
        indices_where(scenarios, [&](Index scenario) { return (members >> scenario & 1) != 0; }));
  }
  return subsets;
}

/// Adds one period's rows, and the start values of its columns if there is a start.
class ExcessRows {
 public:
  ExcessRows(mip::Model& mip, std::vector<double>& start, const Model& model, Index period,
             const std::vector<double>& fixed)
      : mip_(mip), start_(start), model_(model), rank_(model.rank(period)), fixed_(fixed) {}

  void add(const Formulation::Users& users, const std::vector<double>& guide, bool with_cuts) {
    find_ranges(users);
    const double floor = std::max(least_[greatest(least_, rank_).back()], 0.0);
    const auto open = indices_where(most_.size(), [&](Index scenario) { return most_[scenario] > floor; });
    if (std::ssize(open) < rank_) {
      mip_.constant += model_.excess_weight() * floor;
      return;
    }
    aggregate(users);
    // Scaling drops a coefficient that is too small beside the big M, and the excess's must stay.
    unit_ = std::max(unit_, (std::ranges::max(most_) - floor) / mip::kWidestSpan);
    const std::vector<Index> top = greatest(guide, rank_);
    excess_ = add_column(model_.excess_weight() * unit_, floor / unit_, mip::kFree, false,
                         std::max(guide[top.back()], floor) / unit_);
    std::vector<mip::Term> above;
    for (const Index scenario : open) {
      if (rank_ > 1) {
        const bool is_above = std::find(top.begin(), top.end() - 1, scenario) != top.end() - 1;
        above.push_back({add_column(0, 0, 1, true, is_above ? 1 : 0), 1});
      }
      add_row({&scenario, 1},
              rank_ > 1 ? mip::Term{above.back().index, (floor - most_[scenario]) / unit_} : mip::Term{});
    }
    if (rank_ == 1) return;
    mip_.add_row(-mip::kFree, above, rank_ - 1);
    if (!with_cuts) return;
    // Of any `rank` scenarios, at least one is at or under the quantile.
    const auto subsets = few_subsets(static_cast<Index>(most_.size()), rank_);
    for (const std::vector<Index>& subset : subsets) add_row(subset, {});
    if (subsets.empty()) add_row(top, {});
  }

 private:
  Index add_column(double cost, double low, double high, bool is_integer, double start) {
    if (!start_.empty()) start_.push_back(start);
    return mip_.add_column(cost, low, high, is_integer);
  }

  void find_ranges(const Formulation::Users& users) {
    for (Index scenario = 0; scenario < std::ssize(most_); ++scenario) {
      Index job = kNone;
      double least = 0;
      double most = 0;
      for (const auto& [index, columns] : users) {
        const Profile& profile = model_.profiles()[index];
        if (std::exchange(job, profile.job) != profile.job) least = most = 0;
        const double deviation = profile.deviation(scenario);
        if (deviation < least) least_[scenario] += deviation - std::exchange(least, deviation);
        if (deviation > most) most_[scenario] += deviation - std::exchange(most, deviation);
      }
    }
  }

  /// Gives a profile one column of its own where that saves coefficients, and picks the rows' unit.
  void aggregate(const Formulation::Users& users) {
    constexpr double kLeastSaving = 32;  // In coefficients, which must pay for a column and a row.
    std::vector<double> reaches;
    for (const auto& [index, columns] : users) {
      const Profile& profile = model_.profiles()[index];
      reaches.push_back(profile.reach);
      if (static_cast<double>(columns.size() - 1) * static_cast<double>(profile.values.size()) <
          kLeastSaving) {
        for (const Index column : columns) parts_.emplace_back(column, &profile);
        continue;
      }
      std::vector<mip::Term> sum;
      double start = 0;
      for (const Index column : columns) {
        sum.push_back({column, 1});
        start += start_.empty() ? 0 : start_[column];
      }
      sum.push_back({add_column(0, 0, 1, false, start), -1});
      mip_.add_row(0, sum, 0);
      parts_.emplace_back(sum.back().index, &profile);
    }
    std::ranges::sort(reaches);
    unit_ = std::max(reaches[reaches.size() / 2], reaches.back() / mip::kWidestSpan);
  }

  /// The excess is at least the sum of each job's least deviation among these scenarios, plus `big_m`.
  void add_row(std::span<const Index> scenarios, const mip::Term& big_m) {
    const auto least = [&](auto value_in) {
      return std::ranges::min(scenarios | std::views::transform(value_in)) / unit_;
    };
    std::vector<mip::Term> terms{{excess_, -1}, big_m};
    for (const auto& part : parts_) {
      terms.push_back({part.first, least([&](Index scenario) { return part.second->deviation(scenario); })});
    }
    mip_.add_row(-mip::kFree, terms, -least([&](Index scenario) { return fixed_[scenario]; }));
  }

  mip::Model& mip_;
  std::vector<double>& start_;
  const Model& model_;
  Index rank_;
  /// By scenario: the total of the constant jobs, and the range of any total.
  const std::vector<double>& fixed_;
  std::vector<double> least_ = fixed_;
  std::vector<double> most_ = fixed_;
  std::vector<std::pair<Index, const Profile*>> parts_;
  double unit_ = 1;
  Index excess_ = kNone;
};

}  // namespace

std::vector<double> Formulation::add_excess(const Choice& guide, bool with_cuts) {
  std::vector<double> start = values_of(guide);
  if (model_.excess_weight() == 0) return start;
  const std::vector<Users> users = users_of_profiles();
  const auto fixed = model_.deviations(constants_);
  const auto guided = model_.deviations(guide);
  for (Index period = 0; period < model_.periods(); ++period)
    ExcessRows(mip_, start, model_, period, fixed[period]).add(users[period], guided[period], with_cuts);
  return start;
}

}  // namespace allotter::schedule
