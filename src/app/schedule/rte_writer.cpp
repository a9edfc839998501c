#include <algorithm>
#include <map>
#include <set>

#include "app/schedule/rte.hpp"
#include "core/base/lists.hpp"

namespace allotter::app {
namespace {

/// Values by period, then by start.
template <class T>
using ByPeriod = std::map<Index, std::map<Index, T>>;

template <class T, class Write>
void write_by_period(ValueWriter& json, const ByPeriod<T>& table, Write write) {
  json.object([&] {
    for (const auto& period : table) {
      json.key(std::to_string(period.first + 1)).object([&] {
        for (const auto& [start, value] : period.second) write(json.key(std::to_string(start + 1)), value);
      });
    }
  });
}

/// A name that no resource has.
std::string unused_resource(const schedule::Problem& problem) {
  std::string name = "too_early";
  while (std::ranges::count(problem.resources, name, &schedule::Resource::name) > 0) name += '_';
  return name;
}

void write_job(ValueWriter& json, const schedule::Problem& problem, const schedule::Job& job) {
  const auto periods = static_cast<Index>(problem.scenarios.size());
  std::vector<Index> durations(std::max(periods, job.starts()), 1);
  std::map<Index, ByPeriod<double>> workloads;
  ByPeriod<schedule::Job::Risk> risks;
  ByPeriod<double> too_early;
  for (Index start = 0; start < job.starts(); ++start) {
    durations[start] = std::max(job.duration(start), start < job.earliest() ? 1 : 0);
    if (start < job.earliest()) too_early[start][start] = 1;
    for (const auto& load : job.workloads(start)) workloads[load.resource][load.period][start] = load.amount;
    // RTE's checker needs a list for every period in which the job runs, so those not given are zeros.
    for (Index period = start; period < periods && period - start < durations[start]; ++period)
      risks[period][start] = {period, kNone};
    for (const auto& risk : job.risks(start)) risks[risk.period][start] = risk;
  }
  json.key("tmax").value(job.starts());
  json.key("Delta").values(durations);
  json.key("workload").object([&] {
    const auto write = [](ValueWriter& out, double amount) { out.value(amount); };
    for (const auto& [resource, amounts] : workloads)
      write_by_period(json.key(problem.resources[resource].name), amounts, write);
    if (!too_early.empty()) write_by_period(json.key(unused_resource(problem)), too_early, write);
  });
  write_by_period(json.key("risk"), risks, [&](ValueWriter& out, const schedule::Job::Risk& risk) {
    if (risk.profile == kNone) {
      out.values(std::vector<double>(problem.scenarios[risk.period]));
    } else {
      out.values(job.profile(risk.profile));
    }
  });
}

}  // namespace

std::string to_rte(const schedule::Problem& problem) {
  std::map<std::vector<Index>, std::string> seasons;
  for (const auto& exclusion : problem.exclusions) {
    seasons.try_emplace(exclusion.periods, "season_" + std::to_string(seasons.size() + 1));
  }
  return json_object([&](ValueWriter& json) {
    json.key("Resources").object([&] {
      std::vector<schedule::Resource> resources = problem.resources;
      const std::vector<double> none(problem.scenarios.size());
      if (std::ranges::any_of(problem.jobs, &schedule::Job::earliest))
        resources.push_back({unused_resource(problem), none, none});
      for (const schedule::Resource& resource : resources) {
        json.key(resource.name).object([&] {
          json.key("min").values(resource.min);
          json.key("max").values(resource.max);
        });
      }
    });
    json.key("Seasons").object([&] {
      for (const auto& season : seasons) {
        json.key(season.second).values(mapped(season.first, [](Index period) { return period + 1; }));
      }
    });
    json.key("Interventions").object([&] {
      for (const schedule::Job& job : problem.jobs)
        json.key(job.name()).object([&] { write_job(json, problem, job); });
    });
    json.key("Exclusions").object([&] {
      std::set<std::string> keys;
      for (const schedule::Exclusion& exclusion : problem.exclusions) {
        std::string key = exclusion.name;
        while (!keys.insert(key).second) key += '_' + std::to_string(keys.size());
        json.key(key).values(std::vector{problem.jobs[exclusion.first_job].name(),
                                         problem.jobs[exclusion.second_job].name(),
                                         seasons[exclusion.periods]});
      }
    });
    json.key("T").value(problem.scenarios.size());
    json.key("Scenarios_number").values(problem.scenarios);
    json.key("Quantile").value(problem.quantile);
    json.key("Alpha").value(problem.alpha);
  });
}

}  // namespace allotter::app
