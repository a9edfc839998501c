#include "schedule/model/model.hpp"

#include <cmath>
#include <map>
#include <numeric>

#include "schedule/model/problem.hpp"

namespace allotter::schedule {

Model::Model(const Problem& problem, std::optional<Index> deadline, Trimming trimming)
    : problem_(problem), order_(problem), alpha_(problem.alpha) {
  for (const Index count : problem.scenarios) {
    ranks_.push_back(count + 1 - static_cast<Index>(std::ceil(count * problem.quantile)));
  }
  Starts starts = allowed_starts(deadline.value_or(periods()));
  if (trimming == Trimming::on && has_precedences()) trim(starts);
  for (Index job = 0; job < jobs(); ++job) {
    add_profiles(job);
    add_placements(job, starts[job]);
  }
  add_rows();
  add_order_rows();
}

Model::Starts Model::allowed_starts(Index deadline) const {
  Starts starts(jobs());
  for (Index job = 0; job < jobs(); ++job) {
    const Job& given = problem_.jobs[job];
    for (Index start = given.earliest(); start < given.starts(); ++start) {
      if (given.duration(start) <= deadline - start) starts[job].push_back(start);
    }
  }
  for (const Start& pin : problem_.pins)
    std::erase_if(starts[pin.job], [&](Index start) { return start != pin.period; });
  return starts;
}

/// The forward and backward passes of the critical path method. They stop at a job that has no start left.
void Model::trim(Starts& starts) const {
  const auto end_of = [&](Index job, Index start) { return start + problem_.jobs[job].duration(start); };
  std::vector<Index> ready(jobs());
  for (const Index job : order_.sorted()) {
    std::erase_if(starts[job], [&](Index start) { return start < ready[job]; });
    if (starts[job].empty()) return;
    Index end = periods();
    for (const Index start : starts[job]) end = std::min(end, end_of(job, start));
    for (const Precedence& link : order_.out_of(job))
      ready[link.after] = std::max(ready[link.after], end + link.lag);
  }
  for (Index at = jobs() - 1; at >= 0; --at) {
    const Index job = order_.sorted()[at];
    Index due = periods();
    for (const Precedence& link : order_.out_of(job))
      due = std::min(due, starts[link.after].back() - link.lag);
    std::erase_if(starts[job], [&](Index start) { return end_of(job, start) > due; });
  }
}

void Model::add_profiles(Index job) {
  first_profile_.push_back(static_cast<Index>(profiles_.size()));
  profiles_.resize(profiles_.size() + problem_.jobs[job].profiles());
}

void Model::add_placements(Index job, std::span<const Index> starts) {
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
  for (const Index start : starts) {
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

void Model::add_order_rows() {
  precedences_of_.resize(jobs());
  double terms = 0;
  for (const auto& [before, after, lag] : problem_.precedences) {
    OrderRows& own = order_rows_.emplace_back(OrderRows{0, periods(), 0});
    for (const Index index : placements_of(after)) own.from = std::min(own.from, placement(index).start);
    for (const Index index : placements_of(before))
      own.to = std::max(own.to, std::min(placement(index).end + lag, periods()));
    terms += std::max(own.to - own.from, 0) *
             static_cast<double>(placements_of(before).size() + placements_of(after).size());
  }
  // The rows for each period grow with the square of the horizon, and past this cost more than they give.
  constexpr double kMostTighteningTerms = 4e6;
  for (Index index = 0; index < std::ssize(order_rows_); ++index) {
    const auto [before, after, lag] = problem_.precedences[index];
    OrderRows& own = order_rows_[index];
    if (terms > kMostTighteningTerms) own.to = 0;
    own.row = static_cast<Index>(rows_.size());
    rows_.push_back({first_precedence() + index, kNone, 0, 1.0 * periods() + lag});
    for (Index period = own.from; period < own.to; ++period)
      rows_.push_back({first_precedence() + index, period, 0, 1});
    precedences_of_[before].push_back(index);
    precedences_of_[after].push_back(index);
  }
}

Index Model::placement_ending_by(Index job, Index end) const {
  const Placement& first = placements_[first_[job]];
  Index index = placement_near(job, end - (first.end - first.start));
  // The guess is right where durations are equal. Elsewhere a later start may end sooner.
  if (placements_[index].end != end) index = placement_near(job, end);
  while (index >= first_[job] && placements_[index].end > end) --index;
  return index >= first_[job] ? index : kNone;
}

Index Model::ready_time(Index job, const Choice& choice) const {
  Index ready = 0;
  for (const Precedence& link : order_.into(job))
    ready = std::max(ready, placements_[choice[link.before]].end + link.lag);
  return ready;
}

Choice Model::choice_near(const Plan& plan) const {
  Choice choice(jobs());
  for (Index job = 0; job < jobs(); ++job)
    choice[job] = std::ranges::min(placements_of(job), {}, [&](Index index) { return cost(index); });
  for (const auto& [job, period] : plan) choice[job] = placement_near(job, period);
  for (const Index job : order_.sorted())
    choice[job] = std::max(choice[job], placement_near(job, ready_time(job, choice)));
  return choice;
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
