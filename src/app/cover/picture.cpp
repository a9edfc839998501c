#include <algorithm>
#include <numeric>

#include "app/cover/document.hpp"
#include "cover/model/outcomes.hpp"
#include "cover/model/problem.hpp"

namespace allotter::app {
namespace {

/// The tasks that lose the most value come first. Those with nobody are only summed up.
void write_tasks(ValueWriter& json, const cover::Problem& problem, const cover::Result& result) {
  constexpr std::size_t kMostTasks = 2000;
  const PairTable& table = cover::first_table(problem);
  std::vector<std::vector<std::string>> teams(table.tasks());
  for (const auto& [agent, task] : result.plan) teams[task].push_back(label(table.agent_name(agent)));
  std::vector<Index> order(table.tasks());
  std::iota(order.begin(), order.end(), 0);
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
  json.key("outcomes").array([&] {
    for (const double shortfall : shortfalls) json.value(total - shortfall);
  });
}

}  // namespace

void draw_cover(ValueWriter& json, const cover::Problem& problem, const cover::Result& result) {
  write_tasks(json, problem, result);
  json.key("objective").value(result.summary.objective);
  if (result.estimate) json.key("gap_limit").value(result.estimate->gap_limit);
  if (!std::holds_alternative<PairTable>(problem.chances)) write_outcomes(json, problem, result.plan);
}

}  // namespace allotter::app
