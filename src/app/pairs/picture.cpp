#include <algorithm>
#include <cmath>

#include "core/pair_storage.hpp"
#include "app/pictures.hpp"

namespace allotter::report {
namespace {

/// Agents or tasks, cut into no more blocks than a screen can show.
struct Blocks {
  explicit Blocks(Index members) : members(members), count(members <= 200 ? members : 120) {}

  [[nodiscard]] Index of(Index member) const {
    return static_cast<Index>(((member + 1LL) * count - 1) / members);
  }
  [[nodiscard]] Index first(Index block) const { return static_cast<Index>(1LL * block * members / count); }

  Index members;
  Index count;
};

/// The mean of each block's allowed pairs: of all in a list, and of up to sixteen in a matrix.
void write_heat(io::JsonWriter& json, const PairTable& table, Blocks rows, Blocks columns) {
  std::vector<std::pair<double, double>> sums(static_cast<std::size_t>(rows.count) * columns.count);
  const auto add = [&](Index agent, Index task, double value) {
    if (std::isinf(value)) return;
    auto& [sum, count] = sums[rows.of(agent) * columns.count + columns.of(task)];
    sum += value;
    ++count;
  };
  if (std::visit([](const auto& cells) { return kIsDense<std::decay_t<decltype(cells)>>; },
                 table.storage().cells)) {
    for (std::int64_t agent = 0; agent < rows.members; agent += std::max(rows.members / rows.count / 4, 1)) {
      for (std::int64_t task = 0; task < columns.members;
           task += std::max(columns.members / columns.count / 4, 1)) {
        if (const auto value = table.value(agent, task)) add(agent, task, value->to_double());
      }
    }
  } else {
    for_cells(table, add);
  }
  json.key("heat").array([&] {
    for (const auto& [sum, count] : sums) json.value(brief(sum / count));
  });
}

template <class IsWorst>
void write_matrix(io::JsonWriter& json, const PairTable& table, const std::vector<Pair>& plan,
                  IsWorst is_worst) {
  constexpr std::size_t kMostPairs = 10'000;
  const Blocks rows(table.agents());
  const Blocks columns(table.tasks());
  write_tuple(json.key("size"), table.agents(), table.tasks());
  json.key("agents").array([&] {
    for (Index block = 0; block < rows.count; ++block) json.value(label(table.agent_name(rows.first(block))));
  });
  json.key("tasks").array([&] {
    for (Index block = 0; block < columns.count; ++block)
      json.value(label(table.task_name(columns.first(block))));
  });
  write_heat(json, table, rows, columns);
  std::size_t worst = 0;
  json.key("pairs").array([&] {
    for (std::size_t at = 0; at < plan.size(); ++at) {
      const bool is_marked = is_worst(plan[at]) && ++worst < kMostPairs;
      if (is_marked || at % (plan.size() / kMostPairs + 1) == 0)
        write_tuple(json, plan[at].agent, plan[at].task, is_marked ? 1 : 0);
    }
  });
  json.key("all_pairs").value(plan.size());
}

}  // namespace

void draw_match(io::JsonWriter& json, const match::Problem& problem, const match::Plan& plan) {
  const auto cost = [&](Pair pair) {
    const auto value = problem.table.value(pair.agent, pair.task);
    return !value ? Number(kInfinity) : problem.sense == Sense::minimize ? *value : -*value;
  };
  const auto worst = std::ranges::max_element(plan, std::less(), cost);
  json.key("worst").value(problem.objective == match::Objective::bottleneck ? "Bottleneck" : "Worst pair");
  write_matrix(json, problem.table, plan, [&](Pair pair) { return cost(pair) == cost(*worst); });
}

void draw_teams(io::JsonWriter& json, const teams::Problem& problem, const teams::Result& result) {
  json.key("worst").value("Bottleneck: the worst team");
  write_matrix(json, problem.table, result.plan,
               [&](Pair pair) { return result.totals[pair.task] == result.summary.objective; });
}

}  // namespace allotter::report
