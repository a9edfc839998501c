#include "app/pairs/document.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/pairs/pair_storage.hpp"

namespace allotter::app {
namespace {

/// Agents or tasks, cut into no more blocks than a screen can show. There must be at least one.
struct Blocks {
  static constexpr Index kMostSingles = 200;
  static constexpr Index kBlocksOfMany = 120;

  explicit Blocks(Index members)
      : members(members), count(members <= kMostSingles ? members : kBlocksOfMany) {}

  [[nodiscard]] Index of(Index member) const {
    return static_cast<Index>(((member + 1LL) * count - 1) / members);
  }
  [[nodiscard]] Index first(Index block) const { return static_cast<Index>(1LL * block * members / count); }
  /// The stride that takes about this many samples from each block.
  [[nodiscard]] Index stride(Index samples) const { return std::max(members / count / samples, 1); }

  Index members;
  Index count;
};

/// The mean value of each block's allowed pairs, or NaN if it has none. A list is read whole. A matrix is
/// only sampled, which spares a second pass over its memory.
template <class Cells>
std::vector<double> heat_of(const Cells& cells, Blocks rows, Blocks columns) {
  std::vector<double> means(static_cast<std::size_t>(rows.count) * columns.count);
  std::vector<Index> counts(means.size());
  std::vector<Index> block_of;
  for (Index block = 0; block < columns.count; ++block) block_of.resize(columns.first(block + 1), block);
  for (std::int64_t agent = 0; agent < rows.members; agent += kIsDense<Cells> ? rows.stride(1) : 1) {
    const auto add = [&, first = rows.of(agent) * columns.count](Index task, auto value) {
      if (std::isinf(value)) return;
      means[first + block_of[task]] += static_cast<double>(value);
      ++counts[first + block_of[task]];
    };
    if constexpr (kIsDense<Cells>) {
      for (std::int64_t task = 0, stride = columns.stride(3); task < columns.members; task += stride)
        add(task, cells.at(agent, task));
    } else {
      cells.for_row(agent, add);
    }
  }
  for (std::size_t at = 0; at < means.size(); ++at) means[at] /= counts[at];
  return means;
}

}  // namespace

using Kind = match::TraceStep::Kind;

Sheet pair_rows(const PairTable& table, const std::vector<Pair>& plan) {
  return {{"agent", "task", "value"}, plan.size(), [&](std::size_t row) -> std::vector<Field> {
            const auto [agent, task] = plan[row];
            return {table.agent_name(agent), table.task_name(task), table.value(agent, task)};
          }};
}

std::string caution_about(const PairTable& table, const std::vector<Pair>& plan) {
  std::vector<bool> is_busy(table.agents());
  for (const Pair& pair : plan) is_busy[pair.agent] = true;
  const auto idle = std::ranges::count(is_busy, false);
  return 2 * idle > table.agents()
             ? fmt::format("Most agents are left out: {} of {}. Is a capacity, a need or a size missing?",
                           idle, table.agents())
             : "";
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

void draw_pairs(ValueWriter& json, const PairTable& table, const std::vector<Pair>& plan,
                const std::function<bool(Pair)>& is_worst) {
  constexpr std::size_t kMostPairs = 10'000;
  if (table.agents() == 0 || table.tasks() == 0) return;
  const Blocks rows(table.agents());
  const Blocks columns(table.tasks());
  json.key("size").tuple(table.agents(), table.tasks());
  json.key("agents").array([&] {
    for (Index block = 0; block < rows.count; ++block) json.value(label(table.agent_name(rows.first(block))));
  });
  json.key("tasks").array([&] {
    for (Index block = 0; block < columns.count; ++block)
      json.value(label(table.task_name(columns.first(block))));
  });
  json.key("heat").chart_values(
      std::visit([&](const auto& cells) { return heat_of(cells, rows, columns); }, table.storage().cells));
  std::size_t worst = 0;
  json.key("pairs").array([&] {
    for (std::size_t at = 0; at < plan.size(); ++at) {
      const bool is_marked = is_worst(plan[at]) && ++worst < kMostPairs;
      if (is_marked || plan.size() < kMostPairs || at % (plan.size() / kMostPairs + 1) == 0)
        json.tuple(plan[at].agent, plan[at].task, is_marked ? 1 : 0);
    }
  });
  json.key("all_pairs").value(plan.size());
}

}  // namespace allotter::app
