#include "match/model/problem.hpp"

#include <fmt/format.h>

#include <utility>

#include "match/model/rules.hpp"

namespace allotter::match {
namespace {

void require_counts(const std::vector<Index>& counts, Index members, const char* what, const char* kind) {
  if (!counts.empty() && std::cmp_not_equal(counts.size(), members))
    throw InputError(fmt::format("{} {} were given for {} {}", counts.size(), what, members, kind));
  if (std::ranges::any_of(counts, [](Index count) { return count < 0; }))
    throw InputError(fmt::format("{} must be 0 or more", what));
}

void require_suits_paper(const Problem& problem, const std::string& method, const Settings& settings) {
  if (method == "sda" && problem.objective == Objective::bottleneck)
    throw InputError(
        "the method sda is for the sum, so it cannot be used with `bottleneck`; dsa is for that");
  if (method == "dsa" && problem.objective == Objective::sum)
    throw InputError("the method dsa is for the bottleneck; sda is for the sum");
  const char* other = !is_one_to_one(problem) ? "capacities or needs (`agents`, `tasks`)"
                      : problem.cost_limit    ? "`cost_limit`"
                      : problem.partial       ? "`partial`"
                      : settings.best > 1     ? "`best`"
                      : settings.lottery      ? "`lottery`"
                                              : first_rule(problem);
  if (other != nullptr) {
    throw InputError(fmt::format("the method {} makes one full one-to-one plan, so it cannot be used with {}",
                                 method, other));
  }
}

}  // namespace

bool is_one_to_one(const Problem& problem) {
  const auto is_one = [](Index count) { return count == 1; };
  return std::ranges::all_of(problem.capacities, is_one) && std::ranges::all_of(problem.needs, is_one);
}

Places places_of(const Problem& problem) {
  Places places;
  for (Index agent = 0; agent < problem.table.agents(); ++agent)
    places.of_agents += capacity_of(problem, agent);
  for (Index task = 0; task < problem.table.tasks(); ++task) places.of_tasks += need_of(problem, task);
  return places;
}

void validate(const Problem& problem, const std::string& method, const Settings& settings) {
  require_counts(problem.capacities, problem.table.agents(), "capacities", "agents");
  require_counts(problem.needs, problem.table.tasks(), "needs", "tasks");
  require_counts(problem.agent_minimums, problem.table.agents(), "minimums", "agents");
  require_counts(problem.task_minimums, problem.table.tasks(), "minimums", "tasks");
  require_counts(problem.minimums_if_used, problem.table.tasks(), "minimums if used", "tasks");
  validate_rules(problem, settings);
  if (problem.cost_limit && std::isnan(problem.cost_limit->to_double()))
    throw InputError("the cost limit is NaN");
  if (settings.best < 1) throw InputError("`best` must be 1 or more");
  if (method != "auto") {
    require_suits_paper(problem, method, settings);
  } else if (settings.trace) {
    throw InputError("`trace` shows the steps of `method=sda` or dsa, and auto has none");
  }
  if (settings.best == 1) return;
  constexpr double kMostListedPairs = 1e7;
  const auto [of_agents, of_tasks] = places_of(problem);
  if (static_cast<double>(std::min(of_agents, of_tasks)) * settings.best > kMostListedPairs)
    throw InputError(
        fmt::format("`best` {} would list more than {:.0f} pairs", settings.best, kMostListedPairs));
}

void require_valid_cell(const PairTable& table, Sense sense, Pair pair, double value) {
  const bool unbounded = value == -kInfinity && sense == Sense::minimize;
  if (!std::isnan(value) && !unbounded) return;
  throw InputError(fmt::format("row {}, column {}: the value of agent {} and task {} is {}", pair.agent + 1,
                               pair.task + 1, table.agent_name(pair.agent), table.task_name(pair.task),
                               unbounded ? "-inf, which has no least sum; a forbidden pair is inf" : "NaN"));
}

void require_valid_cells(const PairTable& table, Sense sense) {
  if (std::holds_alternative<Distances>(table.storage().cells)) return;
  for_cells(table, [&](Index agent, Index task, auto cell) {
    const auto value = static_cast<double>(cell);
    if (!(value > -kInfinity)) require_valid_cell(table, sense, {agent, task}, value);
  });
}

}  // namespace allotter::match
