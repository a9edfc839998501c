#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "app/schedule/tables.hpp"

namespace allotter::app {
namespace {

using FieldRows = std::vector<std::vector<Field>>;
using MaybeNumber = std::optional<Number>;

Field period_field(std::optional<Index> period) { return period ? MaybeNumber(*period + 1) : std::nullopt; }

/// Calls put(period, start, value). Where all the starts that run in a period agree, there is no start.
template <class Value, class Put>
void compactly(const schedule::Job& job, const std::map<Index, std::map<Index, Value>>& by_period,
               Index periods, Put put) {
  std::vector<std::size_t> running(periods);
  for (Index start = 0; start < job.starts(); ++start) {
    for (Index period = start; period < periods && job.runs(start, period); ++period) ++running[period];
  }
  for (const auto& [period, by_start] : by_period) {
    if (period >= periods) continue;
    const Value first = by_start.begin()->second;
    if (by_start.size() == running[period] &&
        std::ranges::all_of(by_start, [&](const auto& entry) { return entry.second == first; })) {
      put(period, std::nullopt, first);
      continue;
    }
    for (const auto& [start, value] : by_start) put(period, start, value);
  }
}

void add_jobs(const schedule::Problem& problem, std::vector<NamedSheet>& tables) {
  FieldRows jobs;
  FieldRows durations;
  for (const schedule::Job& job : problem.jobs) {
    const Index usual = job.starts() > 0 ? job.duration(0) : 1;
    jobs.push_back({job.name(), Number(usual),
                    period_field(job.earliest() > 0 ? std::optional(job.earliest()) : std::nullopt),
                    Number(job.starts())});
    for (Index start = 0; start < job.starts(); ++start) {
      if (job.duration(start) != usual)
        durations.push_back({job.name(), period_field(start), Number(job.duration(start))});
    }
  }
  tables.push_back({"jobs", sheet_of({"job", "duration", "earliest", "latest"}, std::move(jobs))});
  tables.push_back({"durations", sheet_of({"job", "start", "duration"}, std::move(durations))});
}

Sheet resource_table(const schedule::Problem& problem) {
  FieldRows rows;
  for (const auto& [name, min, max] : problem.resources) {
    for (std::size_t from = 0, to = 0; from < max.size(); from = to) {
      while (to < max.size() && min[to] == min[from] && max[to] == max[from]) ++to;
      rows.push_back({name, Number(from + 1), Number(to), Number(min[from]), Number(max[from])});
    }
  }
  return sheet_of({"resource", "from", "to", "min", "max"}, std::move(rows));
}

/// A row of workloads or risks, before it becomes fields.
struct Entry {
  const schedule::Job* job;
  Index period;
  std::optional<Index> start;
  /// A resource, or a profile.
  Index index;
  double amount = 0;
};

Sheet workload_table(const schedule::Problem& problem) {
  std::vector<Entry> entries;
  for (const schedule::Job& job : problem.jobs) {
    std::map<Index, std::map<Index, std::map<Index, double>>> amounts;
    for (Index start = 0; start < job.starts(); ++start) {
      for (const auto& load : job.workloads(start)) amounts[load.resource][load.period][start] = load.amount;
    }
    for (const auto& of_resource : amounts) {
      compactly(job, of_resource.second, static_cast<Index>(problem.scenarios.size()),
                [&](Index period, std::optional<Index> start, double amount) {
                  entries.push_back({&job, period, start, of_resource.first, amount});
                });
    }
  }
  return {{"job", "resource", "period", "start", "workload"},
          entries.size(),
          [&, entries](std::size_t row) -> std::vector<Field> {
            const auto& [job, period, start, resource, amount] = entries[row];
            return {job->name(), problem.resources[resource].name, period_field(period), period_field(start),
                    Number(amount)};
          }};
}

Sheet risk_table(const schedule::Problem& problem) {
  std::vector<Entry> entries;
  for (const schedule::Job& job : problem.jobs) {
    std::map<Index, std::map<Index, Index>> profiles;
    for (Index start = 0; start < job.starts(); ++start) {
      for (const auto& risk : job.risks(start)) profiles[risk.period][start] = risk.profile;
    }
    compactly(job, profiles, static_cast<Index>(problem.scenarios.size()),
              [&](Index period, std::optional<Index> start, Index profile) {
                entries.push_back({&job, period, start, profile});
              });
  }
  std::vector<std::string> columns{"job", "period", "start"};
  const Index most = std::ranges::max(problem.scenarios);
  for (Index scenario = 1; scenario <= most && !entries.empty(); ++scenario)
    columns.push_back(fmt::format("scenario {}", scenario));
  if (entries.empty()) columns.emplace_back("risk");
  return {columns, entries.size(), [entries, width = columns.size()](std::size_t row) {
            const Entry& entry = entries[row];
            std::vector<Field> fields{entry.job->name(), period_field(entry.period),
                                      period_field(entry.start)};
            for (const double risk : entry.job->profile(entry.index)) fields.emplace_back(Number(risk));
            fields.resize(width, MaybeNumber());
            return fields;
          }};
}

void add_exclusions(const schedule::Problem& problem, std::vector<NamedSheet>& tables) {
  std::map<std::vector<Index>, std::string> names{{{}, "none"}};
  FieldRows seasons;
  FieldRows exclusions;
  for (auto [name, first, second, periods] : problem.exclusions) {
    std::ranges::sort(periods);
    const auto [season, is_new] = names.try_emplace(periods, fmt::format("season {}", names.size()));
    for (std::size_t from = 0, to = 0; is_new && from < periods.size(); from = ++to) {
      while (to + 1 < periods.size() && periods[to + 1] <= periods[to] + 1) ++to;
      seasons.push_back({season->second, period_field(periods[from]), period_field(periods[to])});
    }
    exclusions.push_back({name, problem.jobs[first].name(), problem.jobs[second].name(), season->second});
  }
  tables.push_back({"exclusions", sheet_of({"exclusion", "job", "other", "season"}, std::move(exclusions))});
  tables.push_back({"seasons", sheet_of({"season", "from", "to"}, std::move(seasons))});
}

}  // namespace

std::vector<NamedSheet> to_tables(const schedule::Problem& problem) {
  std::vector<NamedSheet> tables{
      {"settings", sheet_of({"setting", "value"}, {{"periods", Number(problem.scenarios.size())},
                                                   {"alpha", Number(problem.alpha)},
                                                   {"quantile", Number(problem.quantile)}})}};
  add_jobs(problem, tables);
  tables.push_back({"resources", resource_table(problem)});
  tables.push_back({"workloads", workload_table(problem)});
  tables.push_back({"risks", risk_table(problem)});
  add_exclusions(problem, tables);
  FieldRows links;
  for (const auto& [before, after, lag] : problem.precedences)
    links.push_back({problem.jobs[after].name(), problem.jobs[before].name(), Number(lag)});
  if (!links.empty()) tables.push_back({"predecessors", sheet_of({"job", "after", "lag"}, std::move(links))});
  return tables;
}

}  // namespace allotter::app
