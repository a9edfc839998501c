#pragma once

#include <algorithm>
#include <ranges>
#include <span>
#include <vector>

#include "allotter/schedule.hpp"
#include "core/base/constants.hpp"
#include "schedule/model/job_order.hpp"

/// The time-indexed model that every method works on: one placement for each job and start, and one row for
/// each rule and period. Its size is jobs × starts × durations. It states RTE's problem of the ROADEF/EURO
/// 2020 challenge, with precedences added. Only evaluate.hpp judges a plan.
namespace allotter::schedule {

/// A placement for each job.
using Choice = std::vector<Index>;

/// A job at one of the starts that the horizon, the pins and the chains of predecessors allow.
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

/// One resource, exclusion or precedence in one period.
struct Row {
  /// Resources are numbered first, then exclusions, then precedences.
  Index rule;
  /// None for a row that compares one job's end with another's start.
  Index period;
  /// With the tolerance.
  double low;
  double high;
};

/// A validated problem, numbered for the methods.
class Model {
 public:
  /// Without trimming, a job keeps the starts that leave its predecessors or successors no room.
  enum class Trimming : bool { off, on };

  /// All work must be done within `deadline` periods.
  explicit Model(const Problem& problem, std::optional<Index> deadline = {},
                 Trimming trimming = Trimming::on);

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] Index jobs() const { return static_cast<Index>(problem_.jobs.size()); }
  [[nodiscard]] Index periods() const { return static_cast<Index>(problem_.scenarios.size()); }
  [[nodiscard]] Index resources() const { return static_cast<Index>(problem_.resources.size()); }
  [[nodiscard]] const JobOrder& order() const { return order_; }
  [[nodiscard]] bool has_precedences() const { return !problem_.precedences.empty(); }
  /// The rules from this one on are precedences.
  [[nodiscard]] Index first_precedence() const {
    return resources() + static_cast<Index>(problem_.exclusions.size());
  }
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

  /// A late placement of the job that ends within this many periods, or none.
  [[nodiscard]] Index placement_ending_by(Index job, Index end) const;
  /// The first period in which the job's predecessors, placed as in `choice`, let it start.
  [[nodiscard]] Index ready_time(Index job, const Choice& choice) const;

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
    for_each_use(placement, visit);
    if (!has_precedences()) return;
    const auto [job, start, end] = placements_[placement];
    for (const Index index : precedences_of_[job]) {
      const auto [before, after, lag] = problem_.precedences[index];
      const auto [row, from, to] = order_rows_[index];
      // Both terms are positive, so that leaving a job out never breaks the row.
      visit(row, job == before ? end + lag : periods() + lag - start);
      const Index until = job == before ? std::min(end + lag, to) : to;
      for (Index period = job == before ? from : std::max(start, from); period < until; ++period)
        visit(row + 1 + period - from, 1);
    }
  }
  /// The same for the rows of resources and exclusions alone.
  template <class Visit>
  void for_each_use(Index placement, Visit visit) const {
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
  /// Each job at the placement near its start in the plan, or else at its least mean risk, and then
  /// delayed until its predecessors have ended. Every job must have a placement.
  [[nodiscard]] Choice choice_near(const Plan& plan) const;

 private:
  struct Season {
    Index first_row;
    /// Where its counts of earlier periods begin in season_counts_.
    std::size_t counts;
  };

  /// A precedence's first row is exact. Those after it tighten the LP: in each period from `from` to before
  /// `to`, the earlier job has ended or the later one has not begun.
  struct OrderRows {
    Index row;
    Index from;
    Index to;
  };

  /// By job.
  using Starts = std::vector<std::vector<Index>>;

  [[nodiscard]] Starts allowed_starts(Index deadline) const;
  void trim(Starts& starts) const;
  void add_profiles(Index job);
  void add_placements(Index job, std::span<const Index> starts);
  void add_rows();
  void add_order_rows();

  const Problem& problem_;
  JobOrder order_;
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
  std::vector<std::vector<Index>> precedences_of_;
  std::vector<OrderRows> order_rows_;
};

/// The positions of the `count` greatest values, greatest first.
std::vector<Index> greatest(std::span<const double> values, Index count);

}  // namespace allotter::schedule
