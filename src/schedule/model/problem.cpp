#include "schedule/model/problem.hpp"

#include <fmt/format.h>

#include <cstring>
#include <unordered_set>
#include <utility>

#include "allotter/error.hpp"
#include "core/base/text.hpp"
#include "schedule/model/job_order.hpp"

namespace allotter::schedule {
namespace {

void require(bool holds, std::string_view kind, const std::string& name, std::string_view fault) {
  if (!holds) throw InputError(fmt::format("{} {} {}", kind, quote(name), fault));
}

void validate_jobs(const Problem& problem) {
  const auto periods = std::ssize(problem.scenarios);
  const auto resources = std::ssize(problem.resources);
  // For the risk and each workload of a period, the serial number of the last start that had one.
  std::vector<std::size_t> given_by((resources + 1) * periods);
  std::size_t serial = 0;
  std::unordered_set<std::string_view> names;
  for (const Job& job : problem.jobs) {
    const auto expect = [&](bool holds, std::string_view fault) { require(holds, "job", job.name(), fault); };
    expect(names.insert(job.name()).second, "is named twice");
    for (Index start = 0; start < job.starts(); ++start) {
      if (job.duration(start) > periods - start) continue;
      ++serial;
      for (const auto& [period, resource, amount] : job.workloads(start)) {
        expect(resource >= 0 && resource < resources, "uses a resource that there is not");
        expect(std::exchange(given_by[(resource + 1) * periods + period], serial) != serial,
               "has one workload twice");
      }
      for (const auto& [period, profile] : job.risks(start)) {
        expect(std::ssize(job.profile(profile)) == problem.scenarios[period],
               "has a risk list whose length is not the period's number of scenarios");
        expect(std::exchange(given_by[period], serial) != serial, "has one risk list twice");
      }
    }
  }
}

}  // namespace

Job::Job(std::string name, const std::vector<Index>& duration_by_start, Index earliest)
    : name_(std::move(name)), earliest_(std::max(earliest, 0)) {
  starts_.reserve(duration_by_start.size());
  for (const Index duration : duration_by_start) {
    if (duration < 0) throw InputError(fmt::format("job {} has a negative duration", quote(name_)));
    starts_.push_back({duration, {}, {}});
  }
}

void Job::require_running(Index start, Index period) const {
  if (runs(start, period)) return;
  throw InputError(fmt::format("job {} does not run in period {} if it starts in period {}", quote(name_),
                               period + 1LL, start + 1LL));
}

void Job::add_workload(Index start, Index period, Index resource, double amount) {
  require_running(start, period);
  if (!is_usable(amount)) throw InputError(fmt::format("job {} has the workload {}", quote(name_), amount));
  if (amount == 0) return;
  auto& workloads = starts_[start].workloads;
  // Workloads take much of a problem's memory, so grow by one resource's worth and do not double.
  if (workloads.size() == workloads.capacity()) {
    workloads.reserve(workloads.size() + std::min<std::size_t>(duration(start), workloads.size() + 64));
  }
  workloads.push_back({period, resource, amount});
}

void Job::add_risk(Index start, Index period, std::span<const double> by_scenario) {
  require_running(start, period);
  constexpr int kMostCompared = 8;  // Real files repeat one or two lists. More would slow the rest.
  Index& latest = latest_profile_.try_emplace(period, -1).first->second;
  Index known = latest;
  for (int compared = 0; known >= 0 && compared < kMostCompared;
       ++compared, known = profiles_[known].earlier) {
    const std::vector<double>& values = profiles_[known].values;
    if (values.size() == by_scenario.size() &&
        (values.empty() || std::memcmp(values.data(), by_scenario.data(), by_scenario.size_bytes()) == 0)) {
      starts_[start].risks.push_back({period, known});
      return;
    }
  }
  if (const auto bad = std::ranges::find_if_not(by_scenario, is_usable); bad != by_scenario.end()) {
    throw InputError(fmt::format("job {} has the risk {}", quote(name_), *bad));
  }
  profiles_.push_back({{by_scenario.begin(), by_scenario.end()}, latest});
  latest = profiles() - 1;
  starts_[start].risks.push_back({period, latest});
}

void validate(const Problem& problem, const Plan& plan) {
  const auto periods = std::ssize(problem.scenarios);
  if (periods == 0) throw InputError("there are no periods");
  if (std::ranges::min(problem.scenarios) < 1) throw InputError("every period needs at least one scenario");
  if (sum_of(problem.scenarios) > kMostScenarios) {
    throw InputError(fmt::format("the periods have more than {} scenarios in all", kMostScenarios));
  }
  if (!(problem.alpha >= 0 && problem.alpha <= 1)) throw InputError("alpha must be from 0 to 1");
  if (!(problem.quantile > 0 && problem.quantile <= 1)) {
    throw InputError("the quantile must be above 0 and at most 1");
  }
  for (const auto& [name, min, max] : problem.resources) {
    require(std::ssize(min) == periods && std::ssize(max) == periods, "resource", name,
            "needs a minimum and a maximum for each period");
    for (Index period = 0; period < periods; ++period) {
      require(!std::isnan(min[period]) && !std::isnan(max[period]), "resource", name, "has NaN as a limit");
    }
  }
  const auto is_job = [&](Index job) { return job >= 0 && job < std::ssize(problem.jobs); };
  for (const auto& [name, first, second, during] : problem.exclusions) {
    require(is_job(first) && is_job(second), "exclusion", name, "names a job that there is not");
    require(std::ranges::all_of(during, [&](Index period) { return period >= 0 && period < periods; }),
            "exclusion", name, "names a period outside the horizon");
  }
  for (const auto& [before, after, lag] : problem.precedences) {
    if (!is_job(before) || !is_job(after)) throw InputError("a precedence names a job that there is not");
    require(lag >= 0 && lag <= kLongestLag, "job", problem.jobs[after].name(),
            "has a lag that is out of range");
  }
  if (!problem.precedences.empty()) (void)JobOrder(problem);
  validate_jobs(problem);
  for (const Plan* starts : {&problem.pins, &plan}) {
    for (const auto& [job, period] : *starts) {
      if (!is_job(job)) throw InputError(fmt::format("there is no job with the index {}", job));
    }
  }
}

}  // namespace allotter::schedule
