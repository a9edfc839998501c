#pragma once

#include <algorithm>
#include <ranges>
#include <span>
#include <vector>

#include "allotter/schedule.hpp"

namespace allotter::schedule {

/// A placement for each job.
using Choice = std::vector<Index>;

/// A job at one of the starts that the horizon and the pins allow.
struct Placement {
  Index job;
  Index start;
  /// The first period after it.
  Index end;
};

/// A job's risk in one period, split into its mean and each scenario's deviation from that. Only the
/// deviations bear on the excess, so a flat profile costs the search nothing.
struct Profile {
  Index job = 0;
  Index period = 0;
  std::span<const double> values;
  double mean = 0;
  /// The root mean square of the deviations, and the largest in size.
  double spread = 0;
  double reach = 0;

  [[nodiscard]] bool is_flat() const { return reach == 0; }
  [[nodiscard]] double deviation(Index scenario) const { return values[scenario] - mean; }
};

/// One resource or exclusion in one period.
struct Row {
  /// Resources are numbered first, then exclusions.
  Index rule;
  Index period;
  /// With the tolerance.
  double low;
  double high;
};

/// A validated problem, numbered for the methods.
class Model {
 public:
  explicit Model(const Problem& problem);

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] Index jobs() const { return static_cast<Index>(problem_.jobs.size()); }
  [[nodiscard]] Index periods() const { return static_cast<Index>(problem_.scenarios.size()); }
  [[nodiscard]] Index resources() const { return static_cast<Index>(problem_.resources.size()); }
  [[nodiscard]] Index scenarios(Index period) const { return problem_.scenarios[period]; }
  /// The quantile is the rank-th greatest total, counted from 1.
  [[nodiscard]] Index rank(Index period) const { return ranks_[period]; }

  void set_alpha(double alpha) { alpha_ = alpha; }
  [[nodiscard]] double alpha() const { return alpha_; }
  /// What one period's excess adds to the objective, for each unit.
  [[nodiscard]] double excess_weight() const { return (1 - alpha_) / periods(); }
  /// What a placement's mean risk adds to the objective.
  [[nodiscard]] double cost(Index placement) const { return alpha_ * means_[placement]; }

  [[nodiscard]] Index placements() const { return static_cast<Index>(placements_.size()); }
  [[nodiscard]] const Placement& placement(Index index) const { return placements_[index]; }
  [[gnu::always_inline]] void prefetch(Index placement) const {
    __builtin_prefetch(&placements_[placement]);
    __builtin_prefetch(&means_[placement]);
  }
  /// In order of start.
  [[nodiscard]] auto placements_of(Index job) const { return std::views::iota(first_[job], first_[job + 1]); }
  /// The job's first placement that starts in `period` or later, or else its last.
  [[nodiscard]] Index placement_near(Index job, Index period) const {
    const std::vector<Index>& near = near_[job];
    return near[std::clamp(period, 0, static_cast<Index>(near.size()) - 1)];
  }

  [[nodiscard]] const std::vector<Profile>& profiles() const { return profiles_; }
  /// Calls visit(index into profiles()) for each period in which the placement's risk is not flat.
  template <class Visit>
  void for_each_profile(Index placement, Visit visit) const {
    const auto [job, start, end] = placements_[placement];
    for (const Job::Risk& risk : problem_.jobs[job].risks(start)) {
      if (const Index index = first_profile_[job] + risk.profile; !profiles_[index].is_flat()) visit(index);
    }
  }
  /// The total deviation in each scenario of each period.
  [[nodiscard]] std::vector<std::vector<double>> deviations(const Choice& choice) const;

  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }
  [[nodiscard]] const std::vector<Index>& exclusions_of(Index job) const { return exclusions_of_[job]; }
  /// For each period and the horizon's end, how many earlier periods the exclusion covers.
  [[nodiscard]] const Index* earlier_in_season(Index exclusion) const {
    return &season_counts_[seasons_[exclusion].counts];
  }
  /// An exclusion's rows for the periods from a to before b are rows_before(a) to before rows_before(b).
  [[nodiscard]] Index rows_before(Index exclusion, Index period) const {
    const auto [first_row, season] = seasons_[exclusion];
    return first_row + season_counts_[season + period];
  }
  /// Calls visit(row, amount) once for each row that the placement adds to.
  template <class Visit>
  void for_each_load(Index placement, Visit visit) const {
    const auto [job, start, end] = placements_[placement];
    for (const auto& load : problem_.jobs[job].workloads(start)) {
      visit(load.resource * periods() + load.period, load.amount);
    }
    for (const Index index : exclusions_of_[job]) {
      const Exclusion& exclusion = problem_.exclusions[index];
      const double amount = exclusion.first_job == exclusion.second_job ? 2 : 1;
      for (Index row = rows_before(index, start); row < rows_before(index, end); ++row) visit(row, amount);
    }
  }

  [[nodiscard]] Plan plan_of(const Choice& choice) const;

 private:
  struct Season {
    Index first_row;
    /// Where its counts of earlier periods begin in season_counts_.
    std::size_t counts;
  };

  void add_profiles(Index job);
  void add_placements(Index job, std::span<const Index> pins);
  void add_rows();

  const Problem& problem_;
  double alpha_;
  std::vector<Index> ranks_;
  std::vector<Placement> placements_;
  std::vector<double> means_;
  std::vector<Index> first_{0};
  std::vector<std::vector<Index>> near_;
  std::vector<Profile> profiles_;
  std::vector<Index> first_profile_;
  std::vector<Row> rows_;
  std::vector<std::vector<Index>> exclusions_of_;
  std::vector<Season> seasons_;
  std::vector<Index> season_counts_;
};

/// The positions of the `count` greatest values, greatest first.
std::vector<Index> greatest(std::span<const double> values, Index count);

}  // namespace allotter::schedule
