#pragma once

#include <functional>

#include "core/numbers/random.hpp"
#include "cover/model/evaluate.hpp"
#include "cover/model/problem.hpp"

namespace allotter::cover::checks {

inline PairTable table_of(Index agents, Index tasks, const std::function<double(std::size_t)>& chance) {
  std::vector<double> cells(static_cast<std::size_t>(agents) * tasks);
  for (std::size_t cell = 0; cell < cells.size(); ++cell) cells[cell] = chance(cell);
  return PairTable::matrix(agents, tasks, std::move(cells));
}

inline Problem equal_ranges(Index agents, Index tasks, double low, double high, double correlation = 0) {
  return {Ranges{table_of(agents, tasks, [=](auto) { return low; }),
                 table_of(agents, tasks, [=](auto) { return high; }), correlation}};
}

enum class Kind : std::uint8_t { known, scenarios, cvar, ranges };

/// With chances of 0 and 1, ties, forbidden pairs, worthless tasks, copies and pins.
inline Problem tiny_problem(Kind kind, Random& random) {
  const Index agents = 1 + random.below(5);
  const Index tasks = 1 + random.below(4);
  const double extremes = random.pick(std::vector{0.0, 0.0, 0.1, 0.3});
  const bool has_ties = random.chance(0.3);
  const Random forbidden = random.split(1);
  const auto chance = [&](std::size_t cell) {
    if (forbidden.split(cell).chance(0.15)) return kInfinity;
    if (random.chance(extremes)) return 1.0 * random.below(2);
    return has_ties ? 0.25 * (1 + random.below(3)) : random.uniform();
  };
  const PairTable first = table_of(agents, tasks, chance);
  Problem problem{first};
  if (kind == Kind::ranges) {
    const auto high = [&](std::size_t cell) {
      const double low =
          chance_of(first, {static_cast<Index>(cell / tasks), static_cast<Index>(cell % tasks)});
      return std::isinf(low) ? low : random.uniform(low, 1);
    };
    problem.chances = Ranges{first, table_of(agents, tasks, high), random.pick(std::vector{0.0, 0.5, 1.0})};
  } else if (kind != Kind::known) {
    Scenarios scenarios{{first}, {1}};
    for (Index more = 1 + random.below(10); more > 0; --more) {
      scenarios.tables.push_back(table_of(agents, tasks, chance));
      scenarios.weights.push_back(random.below(4));
    }
    problem.chances = scenarios;
    problem.cvar = kind == Kind::cvar ? random.pick(std::vector{0.01, 0.25, 0.6}) : 1;
  }
  const double scale = random.pick(std::vector{1e-8, 1.0, 1e8});
  for (Index task = 0; task < tasks; ++task) problem.values.push_back(scale * random.below(10));
  for (Index agent = 0; agent < agents; ++agent) problem.counts.push_back(agent < 2 ? random.below(4) : 1);
  if (const Pair pin{random.below(agents), random.below(tasks)}; random.chance(0.3)) {
    problem.pins = {pin};
    if (!violations_of(problem, problem.pins).empty()) problem.pins.clear();
  }
  return problem;
}

/// The least shortfall of any valid plan.
inline double brute_force(const Problem& problem) {
  const PairTable& table = first_table(problem);
  double best = kInfinity;
  Plan plan;
  const std::function<void(Index, Index, Index)> place = [&](Index agent, Index copy, Index first_task) {
    if (agent == table.agents()) {
      if (violations_of(problem, plan).empty()) best = std::min(best, score(problem, plan).shortfall);
      return;
    }
    bool is_placed = false;
    for (Index task = first_task; task < table.tasks() && copy < count_of(problem, agent); ++task) {
      if (!table.value(agent, task)) continue;
      is_placed = true;
      plan.push_back({agent, task});
      place(agent, copy + 1, task);
      plan.pop_back();
    }
    if (!is_placed) place(agent + 1, 0, 0);
  };
  place(0, 0, 0);
  return best;
}

}  // namespace allotter::cover::checks
