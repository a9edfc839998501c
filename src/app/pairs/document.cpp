#include "app/pairs/document.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace allotter::app {

using Kind = match::TraceStep::Kind;

Sheet pair_rows(const PairTable& table, const std::vector<Pair>& plan) {
  return {{"agent", "task", "value"}, plan.size(), [&](std::size_t row) -> std::vector<Field> {
            const auto [agent, task] = plan[row];
            return {table.agent_name(agent), table.task_name(task), table.value(agent, task)};
          }};
}

void write_trace(ValueWriter& json, const PairTable& table, const std::vector<match::TraceStep>& trace,
                 bool was_asked) {
  static constexpr std::array kSteps{"select", "delete", "dead_end"};
  json.key("dead_end").value(std::ranges::count(trace, Kind::dead_end, &match::TraceStep::kind) > 0);
  if (!was_asked) return;
  json.key("trace").objects(trace, [&](const match::TraceStep& step) {
    const auto [agent, task] = step.pair;
    json.key("step").value(kSteps.at(static_cast<std::size_t>(step.kind)));
    if (agent >= 0) json.key("agent").value(table.agent_name(agent));
    if (task >= 0) json.key("task").value(table.task_name(task));
    if (step.kind != Kind::dead_end) json.key("value").value(table.value(agent, task));
  });
}

std::vector<std::string> trace_lines(const PairTable& table, const std::vector<match::TraceStep>& trace) {
  std::vector<std::string> lines;
  for (const auto& [kind, pair] : trace) {
    if (kind == Kind::dead_end) {
      lines.push_back(printable(fmt::format(
          "Dead end: {} has no marked pair left, so the exact method completed the plan.",
          pair.agent >= 0 ? "agent " + table.agent_name(pair.agent) : "task " + table.task_name(pair.task))));
    } else {
      lines.push_back(printable(fmt::format("{} ({}, {}) = {}", kind == Kind::select ? "select" : "delete",
                                            table.agent_name(pair.agent), table.task_name(pair.task),
                                            table.value(pair.agent, pair.task)->to_string())));
    }
  }
  return lines;
}

}  // namespace allotter::app
