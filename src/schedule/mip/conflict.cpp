#include "schedule/mip/conflict.hpp"

#include <fmt/format.h>

#include <map>

#include "core/base/text.hpp"
#include "mip/solve.hpp"
#include "schedule/mip/formulation.hpp"
#include "schedule/model/problem.hpp"

namespace allotter::schedule {
namespace {

using Groups = std::vector<std::vector<Index>>;

/// Drops all of the groups if the problem then stays infeasible, and otherwise tries each half.
void drop(std::span<const std::vector<Index>> groups, std::vector<bool>& dropped,
          const std::function<bool()>& is_infeasible, const Pace& pace, double until) {
  if (groups.empty() || pace.over(until)) return;
  for (const Index item : std::views::join(groups)) dropped[item] = true;
  if (is_infeasible()) return;
  for (const Index item : std::views::join(groups)) dropped[item] = false;
  if (groups.size() == 1) return;
  drop(groups.subspan(groups.size() / 2), dropped, is_infeasible, pace, until);
  drop(groups.first(groups.size() / 2), dropped, is_infeasible, pace, until);
}

/// A deletion filter: drops whole rules, then single rows, then jobs, while the rest is proved infeasible.
Formulation::Omissions deletion_filter(const Model& model, Pace& pace) {
  constexpr double kLeastSeconds = 20;  // A short explanation is worth some wait, even after a quick proof.
  constexpr double kProofs = 10;        // Time is allowed for this many, and one may take only its share.
  const double until = std::min(pace.end(), pace.now() + std::max(kLeastSeconds, kProofs * pace.now()));
  const Candidates all = all_candidates(model);
  Formulation::Omissions omitted{std::vector<bool>(model.jobs()),
                                 std::vector<bool>(model.rows().size(), true)};
  const auto is_infeasible = [&] {
    const mip::Request request{.until = pace.now() + (until - pace.now()) / kProofs};
    return mip::solve(Formulation(model, all, no_cost, omitted).mip(), request, pace).ending ==
           mip::Ending::infeasible;
  };
  Groups groups;
  for (const Formulation whole(model, all, no_cost); const Index row : whole.binding_rows()) {
    omitted.dropped_rows[row] = false;
    if (groups.empty() || model.rows()[groups.back()[0]].rule != model.rows()[row].rule)
      groups.emplace_back();
    groups.back().push_back(row);
  }
  drop(groups, omitted.dropped_rows, is_infeasible, pace, until);
  for (std::vector<bool>* dropped : {&omitted.dropped_rows, &omitted.optional_jobs}) {
    groups.clear();
    for (Index item = 0; item < std::ssize(*dropped); ++item) {
      if (!(*dropped)[item]) groups.push_back({item});
    }
    drop(groups, *dropped, is_infeasible, pace, until);
  }
  return omitted;
}

/// "in period 3", "in periods 1 to 4 and 7", or the same in dates.
std::string periods_in_words(const Problem& problem, const std::vector<Index>& periods) {
  std::vector<std::string> spans;
  for (std::size_t first = 0, last = 0; first < periods.size(); first = ++last) {
    while (last + 1 < periods.size() && periods[last + 1] == periods[last] + 1) ++last;
    spans.push_back(first == last ? period_name(problem, periods[first])
                                  : fmt::format("{} to {}", period_name(problem, periods[first]),
                                                period_name(problem, periods[last])));
  }
  return (problem.date_of ? "on " : periods.size() == 1 ? "in period " : "in periods ") + in_words(spans);
}

std::string rule_in_words(const Model& model, Index rule, const std::vector<Index>& periods) {
  const Problem& problem = model.problem();
  const std::string when = periods_in_words(problem, periods);
  if (rule >= model.resources()) {
    return fmt::format("exclusion {} {}", quote(problem.exclusions[rule - model.resources()].name), when);
  }
  const auto& [name, min, max] = problem.resources[rule];
  const Index first = periods[0];
  const bool is_steady = std::ranges::all_of(periods, [&, &min = min, &max = max](Index period) {
    return min[period] == min[first] && max[period] == max[first];
  });
  return fmt::format("the limits of resource {}{} {}", quote(name),
                     is_steady ? fmt::format(" ({} to {})", min[first], max[first]) : "", when);
}

std::vector<std::string> pinned_starts(const Model& model, Index job) {
  std::vector<std::string> starts;
  for (const Start& pin : model.problem().pins) {
    if (pin.job == job)
      starts.push_back((model.problem().date_of ? "" : "period ") + period_name(model.problem(), pin.period));
  }
  return starts;
}

/// For a job whose predecessors leave it no start. Every job before it in the order must have one.
std::string chain_in_words(const Model& model, const Model& untrimmed, Index job) {
  const Problem& problem = model.problem();
  const auto ready_after = [&](const Precedence& link) {
    Index end = model.periods();
    for (const Index index : model.placements_of(link.before))
      end = std::min(end, model.placement(index).end);
    return end + link.lag;
  };
  std::vector<std::string> chain;
  const Index ready = ready_after(std::ranges::max(model.order().into(job), {}, ready_after));
  for (Index later = job; !model.order().into(later).empty();) {
    const Precedence link = std::ranges::max(model.order().into(later), {}, ready_after);
    const std::vector<std::string> pins = pinned_starts(model, link.before);
    chain.push_back(quote(problem.jobs[link.before].name()) +
                    (pins.empty() ? "" : " (pinned to " + pins[0] + ")"));
    if (!pins.empty()) break;
    later = link.before;
  }
  std::ranges::reverse(chain);
  return fmt::format(
      "job {} {} start {}{}, but it comes after {}, so it can start {} at the earliest",
      quote(problem.jobs[job].name()), pinned_starts(model, job).empty() ? "must" : "is pinned to",
      in_period(problem, untrimmed.placement(untrimmed.placements_of(job).back()).start),
      pinned_starts(model, job).empty() ? " at the latest" : "", in_words(chain), in_period(problem, ready));
}

}  // namespace

std::optional<std::string> job_without_start(const Model& model) {
  for (const Index job : model.order().sorted()) {
    if (!model.placements_of(job).empty()) continue;
    if (model.has_precedences()) {
      const Model untrimmed(model.problem(), {}, Model::Trimming::off);
      if (!untrimmed.placements_of(job).empty()) return chain_in_words(model, untrimmed, job);
    }
    const std::string name = quote(model.problem().jobs[job].name());
    const std::vector<std::string> pins = pinned_starts(model, job);
    if (pins.empty())
      return fmt::format("job {} has no start from which it ends by {}{}", name,
                         model.problem().date_of ? "the period from " : "period ",
                         period_name(model.problem(), model.periods() - 1));
    return fmt::format("job {} is pinned to start {} {}, which it cannot", name,
                       model.problem().date_of ? "on" : "in", in_words(pins));
  }
  return std::nullopt;
}

std::string explain_conflict(const Problem& problem, Pace& pace) {
  // Trimmed windows would hide the precedences that trimmed them.
  const Model model(problem, {}, Model::Trimming::off);
  const auto [optional_jobs, dropped_rows] = deletion_filter(model, pace);
  std::map<Index, std::vector<Index>> periods_of_rule;
  for (std::size_t row = 0; row < dropped_rows.size(); ++row) {
    if (!dropped_rows[row]) periods_of_rule[model.rows()[row].rule].push_back(model.rows()[row].period);
  }
  std::vector<std::string> rules;
  rules.reserve(periods_of_rule.size());
  std::vector<std::string> links;
  for (const auto& [rule, periods] : periods_of_rule) {
    if (rule < model.first_precedence()) {
      rules.push_back(rule_in_words(model, rule, periods));
      continue;
    }
    const Precedence& link = problem.precedences[rule - model.first_precedence()];
    links.push_back(fmt::format("{} after {}", quote(problem.jobs[link.after].name()),
                                quote(problem.jobs[link.before].name())));
  }
  std::vector<std::string> jobs;
  std::vector<std::string> pinned;
  for (Index job = 0; job < model.jobs(); ++job) {
    const std::string name = quote(model.problem().jobs[job].name());
    if (!optional_jobs[job]) jobs.push_back(name);
    // A pin matters if it forces a job in, or keeps it from where a minimum needs it.
    const std::vector<std::string> pins = pinned_starts(model, job);
    if (!pins.empty() && (!optional_jobs[job] || std::ranges::count(optional_jobs, false) == 0)) {
      pinned.push_back(fmt::format("{} pinned to {}", name, pins[0]));
    }
  }
  pinned.insert(pinned.end(), links.begin(), links.end());
  const std::string pins = pinned.empty() ? "" : ", with " + in_words(pinned);
  if (rules.empty()) rules.emplace_back("the horizon");
  if (jobs.empty()) return fmt::format("no choice of starts meets {}{}", in_words(rules), pins);
  return fmt::format("{} {} cannot {}be placed within {}{}", jobs.size() == 1 ? "job" : "jobs",
                     in_words(jobs),
                     jobs.size() == 1   ? ""
                     : jobs.size() == 2 ? "both "
                                        : "all ",
                     in_words(rules), pins);
}

}  // namespace allotter::schedule
