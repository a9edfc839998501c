#include "app/cover/document.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <ranges>

#include "cover/model/outcomes.hpp"
#include "cover/model/problem.hpp"
#include "report/assets.hpp"

namespace allotter::app {
namespace {

/// The tasks that lose the most value come first. Those with nobody are only summed up.
void write_tasks(ValueWriter& json, const cover::Problem& problem, const cover::Result& result) {
  constexpr std::size_t kMostTasks = 2000;
  const PairTable& table = cover::first_table(problem);
  std::vector<std::vector<std::string>> teams(table.tasks());
  for (const auto& [agent, task] : result.plan) teams[task].push_back(label(table.agent_name(agent)));
  std::vector<Index> order = indices_below(table.tasks());
  double unattended_value = 0;
  std::vector<std::string> unattended;
  for (const Index task : order) {
    if (!teams[task].empty()) continue;
    unattended.push_back(label(table.task_name(task)));
    unattended_value += cover::value_of(problem, task);
  }
  std::erase_if(order, [&](Index task) { return teams[task].empty(); });
  json.key("unattended").tuple(unattended.size(), unattended_value, in_words(unattended, 8));
  json.key("all_tasks").value(order.size());
  std::ranges::stable_sort(
      order, {}, [&](Index task) { return cover::value_of(problem, task) * (result.completion[task] - 1); });
  order.resize(std::min(order.size(), kMostTasks));
  json.key("tasks").objects(order, [&](Index task) {
    json.key("name").value(label(table.task_name(task)));
    json.key("value").value(chart_rounded(cover::value_of(problem, task)));
    json.key("chance").value(result.completion[task]);
    json.key("team").value(in_words(teams[task], 6));
  });
}

/// The plan's expected value in each of many scenarios, in order.
void write_outcomes(ValueWriter& json, const cover::Problem& problem, cover::Plan plan) {
  // The picture must not take longer than the solve.
  constexpr double kMostDraws = 4e6;
  constexpr double kFewestScenarios = 20;
  constexpr double kMostScenarios = 4000;
  const PairTable& table = cover::first_table(problem);
  std::erase_if(plan, [&](Pair pair) { return !table.value(pair.agent, pair.task); });
  std::ranges::sort(plan);
  const auto draws_per_scenario = static_cast<double>(plan.size() + table.tasks() + 1);
  const auto count =
      static_cast<Index>(std::clamp(kMostDraws / draws_per_scenario, kFewestScenarios, kMostScenarios));
  std::vector<double> shortfalls = cover::Sampler(problem, count, Random(0), true).shortfalls(plan);
  std::ranges::sort(shortfalls, std::greater());
  const double total = cover::total_value(problem);
  json.key("cvar").value(problem.cvar);
  json.key("outcomes").values(mapped(shortfalls, [&](double shortfall) { return total - shortfall; }));
}

void draw_cover(ValueWriter& json, const cover::Problem& problem, const cover::Result& result) {
  write_tasks(json, problem, result);
  json.key("objective").value(result.summary.objective);
  if (result.estimate) json.key("gap_limit").value(result.estimate->gap_limit);
  if (!std::holds_alternative<PairTable>(problem.chances)) write_outcomes(json, problem, result.plan);
}

std::vector<std::vector<std::string>> team_names(const PairTable& table, const cover::Plan& plan) {
  std::vector<std::vector<std::string>> teams(table.tasks());
  for (const auto& [agent, task] : plan) teams[task].push_back(table.agent_name(agent));
  return teams;
}

/// "Ana, Bo × 2".
std::string team_in_words(const std::vector<std::string>& team) {
  std::vector<std::string> parts;
  for (auto first = team.begin(); first != team.end();) {
    const auto end = std::find_if(first, team.end(), [&](const std::string& name) { return name != *first; });
    parts.push_back(end - first > 1 ? fmt::format("{} × {}", *first, end - first) : *first);
    first = end;
  }
  return parts.empty() ? "-" : fmt::format("{}", fmt::join(parts, ", "));
}

void write_estimate(ValueWriter& json, const cover::Estimate& estimate) {
  json.key("samples").value(estimate.samples);
  json.key("replications").value(estimate.replications);
  json.key("upper").value(estimate.upper);
  json.key("lower").value(estimate.lower);
  json.key("upper_variance").value(estimate.upper_variance);
  json.key("lower_variance").value(estimate.lower_variance);
  json.key("gap_estimate").value(estimate.upper - estimate.lower);
  json.key("gap_variance").value(estimate.gap_variance);
  json.key("gap_interval").tuple(0.0, estimate.gap_limit);
}

void write_cover_details(ValueWriter& json, const cover::Problem& problem, const cover::Result& result) {
  const PairTable& table = cover::first_table(problem);
  json.key("shortfall").value(result.shortfall);
  json.key("shortfall_bound").value(result.shortfall_bound);
  if (problem.cvar < 1) json.key("cvar").value(problem.cvar);
  if (result.gain_over_mean) json.key("gain_over_mean").value(result.gain_over_mean);
  if (result.estimate) write_estimate(json, *result.estimate);
  const auto teams = team_names(table, result.plan);
  json.key("tasks").objects(std::views::iota(0, table.tasks()), [&](Index task) {
    json.key("task").value(table.task_name(task));
    json.key("value").value(cover::value_of(problem, task));
    json.key("chance").value(result.completion[task]);
    json.key("team").values(teams[task]);
  });
  if (result.rounds.empty()) return;
  json.key("rounds").objects(result.rounds, [&](const cover::Round& round) {
    json.key("drawn").value(round.drawn);
    json.key("best").value(round.best);
  });
}

std::vector<std::string> cover_remarks(const cover::Problem& problem, const cover::Result& result) {
  std::vector<std::string> remarks{
      fmt::format("The shortfall from the total value of {:.10g} is {:.7g}{}.", cover::total_value(problem),
                  result.shortfall, result.summary.gap > 1e-6 ? ", and the gap refers to that" : "")};
  if (cover::needs_sampling(problem)) remarks.emplace_back("Both figures are estimates from a large sample.");
  if (const auto& estimate = result.estimate) {
    remarks.push_back(fmt::format(
        "From {} samples of {} scenarios: upper {:.6g}, lower {:.6g}. With 95% confidence, the plan is "
        "within {:.3g} of the best.",
        estimate->replications, estimate->samples, estimate->upper, estimate->lower, estimate->gap_limit));
  }
  if (!result.gain_over_mean) return remarks;
  remarks.push_back(
      cover::has_independent_ranges(problem)
          ? "The chances are independent, so planning for their means loses nothing, and nothing was sampled."
          : fmt::format("Planning for the uncertainty gained {:.4g} over planning for the mean chances.",
                        *result.gain_over_mean));
  return remarks;
}

}  // namespace

Document cover_document(const cover::Problem& problem, const cover::Result& result) {
  const PairTable& table = cover::first_table(problem);
  Document document;
  document.summary = result.summary;
  document.objective_title =
      problem.cvar < 1 ? fmt::format("Mean value in the worst {:g}% of outcomes", 100 * problem.cvar)
                       : "Expected value";
  document.columns = {"agent", "task"};
  document.rows = result.plan.size();
  document.row = [&](std::size_t row) -> std::vector<Field> {
    return {table.agent_name(result.plan[row].agent), table.task_name(result.plan[row].task)};
  };
  if (!result.summary.objective) return document;
  document.details = [&](ValueWriter& json) { write_cover_details(json, problem, result); };
  document.picture = [&](ValueWriter& json) { draw_cover(json, problem, result); };
  document.script = report::assets::kCover;
  document.remarks = cover_remarks(problem, result);
  document.overview = {{"task", "chance", "team"},
                       static_cast<std::size_t>(table.tasks()),
                       [&, teams = team_names(table, result.plan)](std::size_t task) -> std::vector<Field> {
                         return {table.task_name(static_cast<Index>(task)),
                                 Number(std::round(result.completion[task] * 1e6) / 1e6),
                                 team_in_words(teams[task])};
                       }};
  return document;
}

}  // namespace allotter::app
