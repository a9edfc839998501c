#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "allotter/options.hpp"
#include "allotter/pair_table.hpp"
#include "allotter/result.hpp"

/// A start period for each job, within resource limits and exclusions, at the least risk.
/// Periods count from 0 here, and from 1 in files and messages.
namespace allotter::schedule {

/// A job, and what it uses and risks for each period in which it might start. What is not added is 0.
class Job {
 public:
  struct Workload {
    Index period;
    Index resource;
    double amount;
  };

  struct Risk {
    Index period;
    /// For profile(). Equal lists of a period mostly share one profile.
    Index profile;
  };

  /// The job may start in each period from `earliest` that has a duration, if it then ends within the
  /// horizon.
  Job(std::string name, const std::vector<Index>& duration_by_start, Index earliest = 0);

  /// These throw InputError unless the job runs in `period` when it starts in `start`.
  void add_workload(Index start, Index period, Index resource, double amount);
  void add_risk(Index start, Index period, std::span<const double> by_scenario);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] Index earliest() const { return earliest_; }
  [[nodiscard]] Index starts() const { return static_cast<Index>(starts_.size()); }
  [[nodiscard]] Index duration(Index start) const { return starts_[start].duration; }
  [[nodiscard]] bool runs(Index start, Index period) const {
    return start >= 0 && start < starts() && period >= start && period - start < duration(start);
  }
  [[nodiscard]] std::span<const Workload> workloads(Index start) const { return starts_[start].workloads; }
  [[nodiscard]] std::span<const Risk> risks(Index start) const { return starts_[start].risks; }
  [[nodiscard]] Index profiles() const { return static_cast<Index>(profiles_.size()); }
  [[nodiscard]] std::span<const double> profile(Index index) const { return profiles_[index].values; }

 private:
  struct Start {
    Index duration;
    std::vector<Workload> workloads;
    std::vector<Risk> risks;
  };

  struct Profile {
    std::vector<double> values;
    /// The one before it in the same period, or -1.
    Index earlier;
  };

  void require_running(Index start, Index period) const;

  std::string name_;
  Index earliest_;
  std::vector<Start> starts_;
  std::vector<Profile> profiles_;
  std::unordered_map<Index, Index> latest_profile_;
};

/// Limits on the total workload in each period. They hold to within 1e-5.
struct Resource {
  std::string name;
  std::vector<double> min;
  std::vector<double> max;
};

/// Two jobs that must not both run in any of these periods.
struct Exclusion {
  std::string name;
  Index first_job = 0;
  Index second_job = 0;
  std::vector<Index> periods;
};

/// The job `after` starts only once `before` has ended, and `lag` more periods have passed.
struct Precedence {
  Index before = 0;
  Index after = 0;
  Index lag = 0;
};

struct Start {
  Index job = 0;
  Index period = 0;

  friend auto operator<=>(const Start&, const Start&) = default;
};

using Plan = std::vector<Start>;

/// The objective is the average over the periods of alpha * mean + (1 - alpha) * max(0, quantile - mean),
/// where the mean and the quantile are those of the running jobs' total risk over the scenarios.
struct Problem {
  /// The number of scenarios in each period. Its size is the horizon.
  std::vector<Index> scenarios;
  std::vector<Job> jobs;
  std::vector<Resource> resources = {};
  std::vector<Exclusion> exclusions = {};
  double quantile = 0.95;
  double alpha = 0.5;
  /// Starts that every plan must hold.
  Plan pins = {};
  /// If set, messages give this date of a period in place of its number.
  std::function<std::string(Index)> date_of = {};
  /// They must not form a cycle.
  std::vector<Precedence> precedences = {};
  /// The objective is then the number of periods until all work has ended. The risk comes second.
  bool soonest = false;
};

/// The two parts of the objective, each averaged over the periods.
struct Risks {
  double mean = 0;
  double excess = 0;
};

/// Where a phase of `hmpha` ended.
struct Phase {
  std::string name;
  /// Since the solve began.
  double seconds = 0;
  double objective = 0;
};

struct Result {
  Summary summary;
  /// In order of job.
  Plan plan;
  Risks risks;
  std::vector<Phase> phases;
  /// With `soonest`: no plan that ends as soon as this one has a lower risk.
  std::optional<double> risk_bound = {};
};

/// Hears of each better plan, one call at a time, on any thread.
using Listener = std::function<void(const Result&)>;

/// The methods are "auto", "mip" and "hmpha". `start` may be whole or partial; a valid one is never made
/// worse. Throws InputError if the problem contradicts its own sizes or holds a number that is not finite.
Result solve(const Problem& problem, const Options& options = {}, const Plan& start = {},
             const Listener& listener = {});

struct FrontierPoint {
  double alpha = 0;
  Result result;
};

struct Frontier {
  /// For the problem's own alpha.
  Result result;
  /// In order of rising alpha. No point's plan is matched or beaten by another's in both mean and excess.
  std::vector<FrontierPoint> points;
};

/// Solves for alpha = 0.1, ..., 0.9 and the problem's own, all within the one limit.
Frontier frontier(const Problem& problem, const Options& options = {}, const Plan& start = {},
                  const Listener& listener = {});

/// Scores a plan and lists every rule that it breaks.
Evaluation evaluate(const Problem& problem, const Plan& plan);

}  // namespace allotter::schedule
