#include "schedule/model.hpp"

#include <cmath>
#include <map>
#include <numeric>

#include "schedule/problem.hpp"

namespace allotter::schedule {

Model::Model(const Problem& problem) : problem_(problem), alpha_(problem.alpha) {
  for (const Index count : problem.scenarios) {
    ranks_.push_back(count + 1 - static_cast<Index>(std::ceil(count * problem.quantile)));
  }
  std::vector<std::vector<Index>> pins(jobs());
  for (const auto& [job, period] : problem.pins) pins[job].push_back(period);
  for (Index job = 0; job < jobs(); ++job) {
    add_profiles(job);
    add_placements(job, pins[job]);
  }
  add_rows();
}

void Model::add_profiles(Index job) {
  first_profile_.push_back(static_cast<Index>(profiles_.size()));
  profiles_.resize(profiles_.size() + problem_.jobs[job].profiles());
}

void Model::add_placements(Index job, std::span<const Index> pins) {
  const Job& given = problem_.jobs[job];
  const auto profile_of = [&](const Job::Risk& risk) -> const Profile& {
    Profile& profile = profiles_[first_profile_[job] + risk.profile];
    if (!profile.values.empty()) return profile;
    const std::span<const double> values = given.profile(risk.profile);
    const auto count = static_cast<double>(values.size());
    const auto [least, most] = std::ranges::minmax(values);
    const double mean = least == most ? least : std::reduce(values.begin(), values.end()) / count;
    const double squares =
        std::transform_reduce(values.begin(), values.end(), 0.0, std::plus(),
                              [&](double value) { return (value - mean) * (value - mean); });
    return profile = {job,
                      risk.period,
                      values,
                      mean,
                      std::sqrt(squares / count),
                      std::max(most - mean, mean - least)};
  };
  std::vector<Index>& near = near_.emplace_back();
  for (Index start = given.earliest(); start < std::min(given.starts(), periods()); ++start) {
    if (given.duration(start) > periods() - start) continue;
    if (!std::ranges::all_of(pins, [&](Index pin) { return pin == start; })) continue;
    near.resize(start + 1, placements());
    placements_.push_back({job, start, start + given.duration(start)});
    double total = 0;
    for (const Job::Risk& risk : given.risks(start)) total += profile_of(risk).mean;
    means_.push_back(total / periods());
  }
  first_.push_back(placements());
}

void Model::add_rows() {
  for (Index rule = 0; rule < resources(); ++rule) {
    const Resource& resource = problem_.resources[rule];
    for (Index period = 0; period < periods(); ++period) {
      rows_.push_back({rule, period, resource.min[period] - kTolerance, resource.max[period] + kTolerance});
    }
  }
  exclusions_of_.resize(jobs());
  std::map<std::vector<Index>, std::size_t> counts_of;
  for (Index index = 0; index < std::ssize(problem_.exclusions); ++index) {
    const Exclusion& exclusion = problem_.exclusions[index];
    std::vector<Index> during = exclusion.periods;
    std::ranges::sort(during);
    during.erase(std::ranges::unique(during).begin(), during.end());
    const auto [season, is_new] = counts_of.try_emplace(during, season_counts_.size());
    for (Index period = 0; is_new && period <= periods(); ++period) {
      season_counts_.push_back(static_cast<Index>(std::ranges::lower_bound(during, period) - during.begin()));
    }
    seasons_.push_back({static_cast<Index>(rows_.size()), season->second});
    for (const Index period : during) rows_.push_back({resources() + index, period, 0, 1});
    if (during.empty()) continue;
    exclusions_of_[exclusion.first_job].push_back(index);
    if (exclusion.second_job != exclusion.first_job) exclusions_of_[exclusion.second_job].push_back(index);
  }
}

std::vector<std::vector<double>> Model::deviations(const Choice& choice) const {
  std::vector<std::vector<double>> totals(periods());
  for (Index period = 0; period < periods(); ++period) totals[period].resize(scenarios(period));
  for (const Index placement : choice) {
    for_each_profile(placement, [&](Index index) {
      const Profile& profile = profiles_[index];
      std::vector<double>& total = totals[profile.period];
      for (Index scenario = 0; scenario < std::ssize(total); ++scenario) {
        total[scenario] += profile.deviation(scenario);
      }
    });
  }
  return totals;
}

Plan Model::plan_of(const Choice& choice) const {
  Plan plan;
  for (const Index index : choice) plan.push_back({placements_[index].job, placements_[index].start});
  return plan;
}

std::vector<Index> greatest(std::span<const double> values, Index count) {
  std::vector<Index> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::partial_sort(order, order.begin() + count, {},
                            [&](Index at) { return std::pair(-values[at], at); });
  order.resize(count);
  return order;
}

}  // namespace allotter::schedule
