#include "app/teams/document.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <ranges>

#include "app/pairs/document.hpp"
#include "io/table/names.hpp"
#include "report/assets.hpp"

namespace allotter::app {
namespace {

void draw_teams(ValueWriter& json, const teams::Problem& problem, const teams::Result& result) {
  constexpr Index kMostTeams = 60;
  constexpr std::size_t kMostMembers = 100;
  const PairTable& table = problem.table;
  Names groups(static_cast<Index>(problem.groups.size()),
               [&](Index agent) { return label(problem.groups[agent]); });
  std::vector<std::vector<std::pair<Index, Index>>> members(std::min(table.tasks(), kMostTeams));
  for (const auto& [agent, task] : result.plan) {
    if (task < kMostTeams && members[task].size() < kMostMembers)
      members[task].emplace_back(problem.groups.empty() ? 0 : groups.add(label(problem.groups[agent])),
                                 agent);
  }
  json.key("groups").values(groups.all());
  json.key("all_teams").value(table.tasks());
  json.key("teams").objects(std::views::iota(0, static_cast<Index>(members.size())), [&](Index task) {
    json.key("name").value(label(table.task_name(task)));
    json.key("total").value(result.totals[task]);
    json.key("is_worst").value(result.totals[task] == result.summary.objective);
    std::ranges::sort(members[task]);
    json.key("members").array([&] {
      for (const auto& [group, agent] : members[task])
        json.tuple(label(table.agent_name(agent)), group, table.value(agent, task).value_or(0));
    });
  });
}

}  // namespace

Document teams_document(const teams::Problem& problem, const teams::Result& result,
                        const std::optional<teams::Settings>& paper) {
  const PairTable& table = problem.table;
  Document document(pair_rows(table, result.plan));
  document.objective_title = "Worst team";
  document.summary = result.summary;
  if (!result.summary.objective) return document;
  std::vector<std::vector<std::string>> members(table.tasks());
  std::vector<bool> is_busy(table.agents());
  for (const auto& [agent, task] : result.plan) {
    members[task].push_back(table.agent_name(agent));
    is_busy[agent] = true;
  }
  document.details = [&, paper, members, is_busy](ValueWriter& json) {
    json.key("teams").objects(std::views::iota(0, table.tasks()), [&](Index task) {
      json.key("task").value(table.task_name(task));
      json.key("total").value(result.totals[task]);
      json.key("team").values(members[task]);
    });
    json.key("unmatched_agents").array([&] {
      for (Index agent = 0; agent < table.agents(); ++agent) {
        if (!is_busy[agent]) json.value(table.agent_name(agent));
      }
    });
    if (paper) write_trace(json, table, result.trace, paper->trace);
  };
  document.picture = [&](ValueWriter& json) {
    json.key("worst").value("In the worst team");
    draw_teams(json, problem, result);
    draw_pairs(json, table, result.plan,
               [&](Pair pair) { return result.totals[pair.task] == result.summary.objective; });
  };
  document.caution = caution_about(table, result.plan);
  document.script = report::assets::kPairs;
  document.remarks = trace_lines(table, result.trace);
  document.overview = {
      {"task", "total", "team"}, members.size(), [&, members](std::size_t task) -> std::vector<Field> {
        return {table.task_name(static_cast<Index>(task)), result.totals[task],
                fmt::format("{}", fmt::join(members[task], ", "))};
      }};
  return document;
}

}  // namespace allotter::app
