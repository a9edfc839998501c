#include "schedule/model/generate.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/lists.hpp"

namespace allotter::schedule {
namespace {

/// A standard normal for each scenario of each period.
using Weather = std::vector<std::vector<double>>;

Job draw_job(const std::string& name, const Shape& shape, const Weather& weather, Random& random) {
  // Rounding up adds about half a period.
  const double scale = shape.duration ? *shape.duration - 0.5 : shape.periods / 16.0;
  const Index duration =
      std::min(1 + static_cast<Index>(random.exponential() * scale), (shape.periods + 1) / 2);
  const Index starts = shape.periods - duration + 1;
  Job job(name, std::vector<Index>(starts, duration));
  const double level = 20 * std::exp(0.8 * random.normal());
  const double exposure = random.uniform(0, 1.2);
  const Index resource = shape.resources > 0 ? random.below(shape.resources) : 0;
  const double crew = 1 + random.below(3);
  for (Index period = 0; period < shape.periods; ++period) {
    const double season = 1 + 0.3 * std::cos(2 * std::numbers::pi * period / shape.periods);
    std::vector<double> risk;
    for (const double shared : weather[period]) {
      const double shock =
          std::sqrt(shape.correlation) * shared + std::sqrt(1 - shape.correlation) * random.normal();
      risk.push_back(std::round(10 * level * season * std::exp(exposure * (shock - exposure / 2))) / 10);
    }
    for (Index start = std::max(period - duration + 1, 0); start <= std::min(period, starts - 1); ++start) {
      job.add_risk(start, period, risk);
      if (shape.resources > 0) job.add_workload(start, period, resource, crew);
    }
  }
  return job;
}

}  // namespace

Problem generate(const Shape& shape, Random random) {
  Problem problem{.scenarios = std::vector<Index>(shape.periods, shape.scenarios),
                  .jobs = {},
                  .quantile = shape.quantile};
  Weather weather(shape.periods, std::vector<double>(shape.scenarios));
  for (auto& period : weather) std::ranges::generate(period, [&] { return random.normal(); });

  std::vector<Index> hidden;
  std::vector use(shape.resources, std::vector<double>(shape.periods));
  for (Index index = 0; index < shape.jobs; ++index) {
    const Job& job =
        problem.jobs.emplace_back(draw_job(fmt::format("job_{}", index + 1), shape, weather, random));
    hidden.push_back(random.below(job.starts()));
    for (const auto& load : job.workloads(hidden.back())) use[load.resource][load.period] += load.amount;
  }
  for (std::vector<double>& limits : use) {
    const double usual = std::ceil(1.3 * sum_of(limits) / shape.periods);
    for (double& limit : limits) limit = std::max(limit, usual);
    problem.resources.push_back(
        {fmt::format("crew_{}", problem.resources.size() + 1), std::vector<double>(shape.periods), limits});
  }

  const std::vector<Index> all_year = indices_below(shape.periods);
  for (std::int64_t tries = 20LL * shape.exclusions;
       tries > 0 && std::ssize(problem.exclusions) < shape.exclusions; --tries) {
    const Index a = random.below(shape.jobs);
    const Index b = random.below(shape.jobs);
    if (problem.jobs[a].runs(hidden[a], hidden[b]) || problem.jobs[b].runs(hidden[b], hidden[a])) continue;
    problem.exclusions.push_back({fmt::format("E{}", problem.exclusions.size() + 1), a, b, all_year});
  }
  return problem;
}

}  // namespace allotter::schedule
