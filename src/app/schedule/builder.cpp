// Expands the rows of a planner's tables to a value for each start and period. A row that says more of
// where it applies overrides one that says less, and two that say equally much must not overlap.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "allotter/error.hpp"
#include "app/schedule/draft.hpp"
#include "core/base/lists.hpp"
#include "schedule/model/job_order.hpp"

namespace allotter::app {
namespace {

int specificity(const Rule& rule) {
  const auto& [from, to, start] = rule.scope;
  return (start ? 3 : 0) + (from && from == to ? 2 : from || to ? 1 : 0);
}

class ScheduleBuilder {
 public:
  ScheduleBuilder(const ScheduleDraft& draft, const Source& source)
      : draft_(draft), source_(source), time_(draft, source) {}

  ScheduleInput build() {
    schedule::Problem problem;
    problem.alpha = draft_.alpha.value_or(problem.alpha);
    problem.quantile = draft_.quantile.value_or(problem.quantile);
    for (Index index = 0; index < draft_.resource_names.size(); ++index)
      problem.resources.push_back(resource(index));
    for (const auto& [name, first, second, during] : draft_.exclusions)
      problem.exclusions.push_back({name, first, second, periods_of(during)});
    std::vector<std::vector<Rule>> merged(draft_.jobs.size());
    const auto risks_of = [&](std::size_t job) -> const auto& {
      return draft_.scenario_names.size() > 0 ? merged[job] : draft_.jobs[job].risks;
    };
    scenarios_.assign(time_.periods(), 1);
    for (std::size_t job = 0; job < merged.size(); ++job) {
      if (draft_.scenario_names.size() > 0) merged[job] = by_scenario(draft_.jobs[job].risks);
      count_scenarios(risks_of(job));
    }
    // The size is known before any of it is allocated.
    for (const ScheduleDraft::Job& given : draft_.jobs)
      spend(cells_of(window_of(given)) * static_cast<double>(given.workloads.size() + 1));
    for (std::size_t index = 0; index < merged.size(); ++index)
      problem.jobs.push_back(job(index, risks_of(index)));
    problem.scenarios = scenarios_;
    problem.precedences = draft_.precedences;
    if (const auto calendar = time_.calendar())
      problem.date_of = [calendar](Index period) { return calendar->first_date(period); };
    return {std::move(problem), time_.calendar()};
  }

 private:
  struct Window {
    Index earliest = 0;
    /// By start, from the first period.
    std::vector<Index> durations;
  };

  void spend(double values) {
    source_.poll_run();
    spent_ += values;
    if (spent_ > kMostValues)
      source_.fail("",
                   "the tables expand to more than the limit of 200 million values, over all jobs, starts "
                   "and periods");
  }

  [[nodiscard]] bool fits(const Window& window, Index start) const {
    return window.durations[start] <= time_.periods() - start;
  }

  [[nodiscard]] double cells_of(const Window& window) const {
    // A start costs as much memory as several values.
    double cells = 4.0 * static_cast<double>(window.durations.size());
    for (Index start = window.earliest; start < std::ssize(window.durations); ++start)
      cells += fits(window, start) ? window.durations[start] : 0;
    return cells;
  }

  void claim(const Rule*& holder, const Rule& rule, Index period) const {
    if (holder != nullptr && specificity(*holder) == specificity(rule)) {
      rule.origin.fail(fmt::format("this row and {} both give a value for {}",
                                   holder->origin.source->place(holder->origin.line),
                                   time_.in_words(period)));
    }
    holder = &rule;
  }

  static std::vector<const Rule*> general_first(const std::vector<Rule>& rules) {
    std::vector<const Rule*> sorted = mapped(rules, [](const Rule& rule) { return &rule; });
    std::ranges::stable_sort(sorted, {}, [](const Rule* rule) { return specificity(*rule); });
    return sorted;
  }

  [[nodiscard]] std::vector<const Rule*> by_period(const std::vector<Rule>& rules) const {
    std::vector<const Rule*> holders(time_.periods());
    for (const Rule* rule : general_first(rules)) {
      for (auto [period, end] = time_.range(rule->scope); period < end; ++period)
        claim(holders[period], *rule, period);
    }
    return holders;
  }

  /// By start, and by period from there.
  std::vector<std::vector<const Rule*>> by_start(const std::vector<Rule>& rules, const Window& window) {
    const auto starts = static_cast<Index>(window.durations.size());
    std::vector<std::vector<const Rule*>> holders(starts);
    Index longest = 0;
    for (Index start = window.earliest; start < starts; ++start) {
      if (fits(window, start)) holders[start].resize(window.durations[start]);
      longest = std::max(longest, static_cast<Index>(holders[start].size()));
    }
    for (const Rule* rule : general_first(rules)) {
      const auto [begin, end] = time_.range(rule->scope);
      const Index last = std::min(time_.at(rule->scope.start, end - 1), starts - 1);
      for (Index start = std::max(time_.from(rule->scope.start, begin - longest + 1), 0); start <= last;
           ++start) {
        const auto until = std::min(end, start + static_cast<Index>(holders[start].size()));
        for (Index period = std::max(begin, start); period < until; ++period)
          claim(holders[start][period - start], *rule, period);
      }
    }
    return holders;
  }

  schedule::Resource resource(Index index) {
    spend(2.0 * time_.periods());
    const ScheduleDraft::Resource& given = draft_.resources[index];
    schedule::Resource resource{draft_.resource_names.all()[index], {}, {}};
    for (const Rule* rule : by_period(given.min))
      resource.min.push_back(rule != nullptr ? rule->values[0] : 0);
    for (const Rule* rule : by_period(given.max)) {
      if (rule == nullptr) {
        given.origin.fail(
            fmt::format("the resource {} has no max for {}; a row with no period gives the usual one",
                        quote(resource.name), time_.in_words(static_cast<Index>(resource.max.size()))));
      }
      resource.max.push_back(rule->values[0]);
    }
    return resource;
  }

  std::vector<Index> periods_of(const std::vector<Scope>& scopes) {
    std::vector<Index> periods;
    for (const Scope& scope : scopes) {
      auto [period, end] = time_.range(scope);
      spend(end - period);
      for (; period < end; ++period) periods.push_back(period);
    }
    sort_unique(periods);
    return periods;
  }

  /// Joins the rows that differ only in their scenario.
  std::vector<Rule> by_scenario(const std::vector<Rule>& rows) {
    std::vector<Rule> lists;
    std::map<std::tuple<Index, Index, Index, int>, std::size_t> list_of;
    for (const Rule& row : rows) {
      const auto& [from, to, start] = row.scope;
      const std::tuple key(time_.from(from, INT32_MIN), time_.at(to, INT32_MAX), time_.from(start, INT32_MIN),
                           specificity(row));
      if (!row.scenario || list_of.try_emplace(key, lists.size()).second) lists.push_back(row);
      if (!row.scenario) continue;
      Rule& list = lists[list_of[key]];
      if (list.origin.line == row.origin.line) list.values.clear();
      const auto size = std::max<std::size_t>(list.values.size(), *row.scenario + 1);
      spend(static_cast<double>(size - list.values.size()));
      list.values.resize(size, NAN);
      if (!std::isnan(std::exchange(list.values[*row.scenario], row.values[0])))
        row.origin.fail(fmt::format("the scenario {} is repeated for this job and period",
                                    quote(draft_.scenario_names.all()[*row.scenario])));
    }
    for (const Rule& list : lists) {
      const auto gap = std::ranges::find_if(list.values, [](double value) { return std::isnan(value); });
      if (gap != list.values.end())
        list.origin.fail(fmt::format("this job and period lack the scenario {}",
                                     quote(draft_.scenario_names.all()[gap - list.values.begin()])));
    }
    return lists;
  }

  void count_scenarios(const std::vector<Rule>& rules) {
    for (const Rule& rule : rules) {
      auto [period, end] = time_.range(rule.scope);
      spend(static_cast<double>(rule.values.size()) * (end - period));
      for (; period < end; ++period)
        scenarios_[period] = std::max(scenarios_[period], static_cast<Index>(rule.values.size()));
    }
  }

  [[nodiscard]] Window window_of(const ScheduleDraft::Job& given) const {
    Window window{std::max(time_.not_before(given.earliest), 0), {}};
    // A milestone may follow work that ends with the horizon.
    const bool is_milestone = given.duration == 0 && !draft_.precedences.empty();
    const Index latest =
        std::min(time_.at(given.latest, kMostPeriods), time_.periods() - (is_milestone ? 0 : 1));
    if (given.earliest && given.latest && time_.at(given.latest, 0) < time_.not_before(given.earliest))
      given.origin.fail(time_.at(given.latest, 0) < time_.at(given.earliest, 0)
                            ? "the latest start lies before the earliest"
                            : "no period begins from the earliest start to the latest");
    std::vector<const Rule*> own = by_period(given.durations);
    own.push_back(nullptr);
    for (Index start = 0; start <= latest; ++start) {
      if (own[start] == nullptr && !given.duration && start >= window.earliest)
        given.origin.fail("the job has no duration");
      window.durations.push_back(own[start] != nullptr ? static_cast<Index>(own[start]->values[0])
                                                       : given.duration.value_or(1));
    }
    if (!given.deadline) return window;
    const auto is_late = [&](Index start) {
      return window.durations[start] > time_.at(given.deadline, 0) + 1 - start;
    };
    while (!window.durations.empty() && is_late(static_cast<Index>(window.durations.size()) - 1))
      window.durations.pop_back();
    if (std::ssize(window.durations) <= window.earliest)
      given.origin.fail("the job cannot end by its deadline");
    for (Index start = window.earliest; start < std::ssize(window.durations); ++start) {
      if (is_late(start))
        given.origin.fail(fmt::format("a start in {} misses the deadline, though a later one meets it",
                                      time_.in_words(start)));
    }
    return window;
  }

  schedule::Job job(std::size_t index, const std::vector<Rule>& risks) {
    const ScheduleDraft::Job& given = draft_.jobs[index];
    const Window window = window_of(given);
    schedule::Job job(draft_.job_names.all()[index], window.durations, window.earliest);
    for (const auto& [resource, rules] : given.workloads) {
      const auto holders = by_start(rules, window);
      for (Index start = 0; start < job.starts(); ++start) {
        for (Index step = 0; step < std::ssize(holders[start]); ++step) {
          if (const Rule* rule = holders[start][step])
            job.add_workload(start, start + step, resource, rule->values[0]);
        }
      }
    }
    const auto holders = by_start(risks, window);
    for (Index start = 0; start < job.starts(); ++start) {
      source_.poll_run();
      for (Index step = 0; step < std::ssize(holders[start]); ++step)
        add_risk(job, start, start + step, holders[start][step]);
    }
    return job;
  }

  void add_risk(schedule::Job& job, Index start, Index period, const Rule* rule) {
    if (rule == nullptr) {
      if (!std::exchange(has_told_of_no_risk_, true))
        source_.note(fmt::format("a risk that is not given is 0, as for {} in {}", quote(job.name()),
                                 time_.in_words(period)));
      return;
    }
    const auto count = static_cast<std::size_t>(scenarios_[period]);
    const bool is_certain = rule->values.size() == 1 && !rule->scenario;
    if (!is_certain && rule->values.size() != count) {
      rule->origin.fail(fmt::format("this job has {} in {}, where another row has {}",
                                    counted(rule->values.size(), "scenario"), time_.in_words(period), count));
    }
    const Index profiles = job.profiles();
    job.add_risk(start, period, is_certain ? std::vector(count, rule->values[0]) : rule->values);
    if (is_certain && job.profiles() > profiles) spend(static_cast<double>(count));
  }

  const ScheduleDraft& draft_;
  const Source& source_;
  Timeline time_;
  std::vector<Index> scenarios_;
  double spent_ = 0;
  /// With no risk at all, the result says so.
  bool has_told_of_no_risk_ =
      std::ranges::all_of(draft_.jobs, [](const auto& job) { return job.risks.empty(); });
};

}  // namespace

ScheduleInput ScheduleDraft::finish(const Source& source) {
  find_numbered_dates(source);
  try {
    (void)schedule::JobOrder(precedences, job_names.all());
  } catch (const InputError& cycle) {
    source.fail("", cycle.what());
  }
  for (const auto& [name, most] : settings.limits) {
    const Index resource = *resource_names.match(name, source);
    if (std::ranges::none_of(jobs, [&](const Job& job) { return job.workloads.contains(resource); }))
      source.fail("", fmt::format("`limit` names {}, which no job uses", quote(name)));
  }
  return ScheduleBuilder(*this, source).build();
}

}  // namespace allotter::app
