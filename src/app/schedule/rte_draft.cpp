#include "app/schedule/rte_draft.hpp"

#include <fmt/format.h>

#include <numeric>
#include <utility>

namespace allotter::app {
namespace {

template <class T>
T& required(std::optional<T>& member, const Source& source, const std::string& path) {
  if (!member) source.fail(printable(path), "is missing");
  return *member;
}

template <class T>
void require_periods(const std::vector<T>& list, Index periods, const Source& source,
                     const std::string& path) {
  if (std::ssize(list) == periods) return;
  source.fail(printable(path), fmt::format("has {}, but T is {}", counted(list.size(), "value"), periods));
}

void check_risk_lengths(const schedule::Problem& problem, const Source& source) {
  for (const schedule::Job& job : problem.jobs) {
    for (Index start = 0; start < job.starts(); ++start) {
      for (const auto& [period, profile] : job.risks(start)) {
        const std::size_t length = job.profile(profile).size();
        if (period >= std::ssize(problem.scenarios) || std::cmp_equal(length, problem.scenarios[period]))
          continue;
        source.fail(fmt::format("Interventions.{}.risk.{}.{}", printable(job.name()), period + 1, start + 1),
                    fmt::format("has {}, but period {} has {}", counted(length, "value"), period + 1,
                                counted(problem.scenarios[period], "scenario")));
      }
    }
  }
}

void add_resources(InstanceDraft& draft, schedule::Problem& problem, const Source& source) {
  for (std::size_t index = 0; index < draft.resources.size(); ++index) {
    InstanceDraft::Resource& resource = draft.resources[index];
    const std::string& name = draft.resource_names.all()[index];
    if (!resource.is_defined)
      source.fail(resource.first_use, fmt::format("there is no resource {}", quote(name)));
    const auto limits = [&](auto& member, const char* key) {
      const std::string path = fmt::format("Resources.{}.{}", name, key);
      require_periods(required(member, source, path), *draft.periods, source, path);
      return std::move(*member);
    };
    problem.resources.push_back({name, limits(resource.min, "min"), limits(resource.max, "max")});
  }
}

void add_exclusions(InstanceDraft& draft, schedule::Problem& problem, const Source& source) {
  for (const auto& [name, periods] : draft.seasons) {
    for (std::size_t at = 0; at < periods.size(); ++at) {
      if (periods[at] < *draft.periods) continue;
      source.fail(fmt::format("Seasons.{}[{}]", printable(name), at),
                  fmt::format("there is no period {}: T is {}", periods[at] + 1, *draft.periods));
    }
  }
  if (const auto [full, is_new] = draft.seasons.try_emplace("full", *draft.periods); is_new) {
    std::iota(full->second.begin(), full->second.end(), 0);
  }
  const Names jobs(static_cast<Index>(problem.jobs.size()),
                   [&](Index job) { return problem.jobs[job].name(); });
  for (const auto& exclusion : draft.exclusions) {
    const std::vector<std::string>& parts = exclusion.second;
    const std::string path = "Exclusions." + printable(exclusion.first);
    if (parts.size() != 3) source.fail(path, "must list two jobs and a season");
    const auto job_at = [&](int at) {
      const auto job = jobs.find(parts[at]);
      if (!job)
        source.fail(fmt::format("{}[{}]", path, at), fmt::format("there is no job {}", quote(parts[at])));
      return *job;
    };
    const auto season = draft.seasons.find(parts[2]);
    if (season == draft.seasons.end())
      source.fail(path + "[2]", fmt::format("there is no season {}", quote(parts[2])));
    problem.exclusions.push_back({exclusion.first, job_at(0), job_at(1), season->second});
  }
}

}  // namespace

schedule::Job JobDraft::finish(const std::string& name, const Source& source) {
  const std::string path = "Interventions." + name;
  const Index starts = required(latest_start, source, path + ".tmax");
  std::vector<Index>& by_start = required(durations, source, path + ".Delta");
  if (std::ssize(by_start) < starts) {
    source.fail(printable(path) + ".Delta",
                fmt::format("has {}, but tmax is {}", counted(by_start.size(), "value"), starts));
  }
  by_start.resize(starts);
  schedule::Job job(name, by_start);
  for (const auto& [start, period, resource, amount] : workloads) {
    if (job.runs(start, period)) job.add_workload(start, period, resource, amount);
  }
  for (const auto& [start, period, list] : risks) {
    if (job.runs(start, period)) job.add_risk(start, period, lists[list]);
  }
  latest_start.reset();
  durations.reset();
  workloads.clear();
  risks.clear();
  lists.clear();
  return job;
}

schedule::Problem InstanceDraft::finish(const Source& source) {
  schedule::Problem problem;
  problem.jobs = std::move(required(jobs, source, "Interventions"));
  required(periods, source, "T");
  problem.scenarios = required(scenarios, source, "Scenarios_number");
  require_periods(problem.scenarios, *periods, source, "Scenarios_number");
  problem.quantile = required(quantile, source, "Quantile");
  if (!(problem.quantile > 0 && problem.quantile <= 1))
    source.fail("Quantile", "must be above 0 and at most 1");
  problem.alpha = required(alpha, source, "Alpha");
  if (!(problem.alpha >= 0 && problem.alpha <= 1)) source.fail("Alpha", "must be from 0 to 1");
  add_resources(*this, problem, source);
  add_exclusions(*this, problem, source);
  check_risk_lengths(problem, source);
  return problem;
}

}  // namespace allotter::app
