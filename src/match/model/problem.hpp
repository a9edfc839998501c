#pragma once

#include <algorithm>
#include <map>

#include "allotter/match.hpp"
#include "match/model/window.hpp"

/// The model: what a problem says (here), its rules (rules.hpp), and the checker (evaluate.hpp). The checker
/// scores a plan from scratch in exact arithmetic, in about the time of a sort, and calls no solver.
namespace allotter::match {

inline constexpr Index kUnlimited = std::numeric_limits<Index>::max();

/// The number of cells of a rectangle. It is in 64 bits, since std::size_t has only 32 in a browser.
constexpr std::uint64_t area(std::uint64_t rows, std::uint64_t columns) { return rows * columns; }

/// For each index below `count`, its position in `kept`, or kNone.
inline std::vector<Index> positions_in(const std::vector<Index>& kept, Index count) {
  std::vector<Index> position(count, kNone);
  for (Index at = 0; at < std::ssize(kept); ++at) position[kept[at]] = at;
  return position;
}

inline Index capacity_of(const Problem& problem, Index agent) {
  return problem.capacities.empty() ? 1 : std::min(problem.capacities[agent], problem.table.tasks());
}
inline Index need_of(const Problem& problem, Index task) {
  return problem.needs.empty() ? 1 : problem.needs[task];
}
/// A member's entry in a list of minimums, where an empty list means 0 each.
inline Index entry_of(const std::vector<Index>& counts, Index member) {
  return counts.empty() ? 0 : counts[member];
}
/// Whether no side has to be filled.
inline bool is_partial(const Problem& problem) {
  return problem.partial || problem.cost_limit || problem.unmatched_cost;
}
inline bool seeks_most_pairs(const Problem& problem) {
  return is_partial(problem) && !problem.unmatched_cost;
}
bool is_one_to_one(const Problem& problem);

inline std::size_t stored_cells(const PairTable& table) {
  return std::visit([](const auto& cells) { return cells.cells(); }, table.storage().cells);
}
/// Whether every cell is stored, as opposed to a list of pairs or two sets of points.
inline bool is_matrix(const PairTable& table) {
  return std::visit([]<class M>(const M&) { return kIsDense<M> && !kIsComputed<M>; }, table.storage().cells);
}
inline bool has_integer_cells(const PairTable& table) {
  return std::visit([]<class M>(const M&) { return std::is_integral_v<typename M::Value>; },
                    table.storage().cells);
}

/// The places that each side has to fill.
struct Places {
  std::int64_t of_agents = 0;
  std::int64_t of_tasks = 0;
};
Places places_of(const Problem& problem);

/// By agent and by task, its number of pairs.
struct Loads {
  Loads(const PairTable& table, const Plan& plan);

  std::vector<Index> of_agents;
  std::vector<Index> of_tasks;
};

/// Whether `balance` is about the agents' loads, and not the tasks'.
bool balances_agents(const Problem& problem);
std::int64_t sum_of_squares(const Problem& problem, const Loads& loads);

/// By agent and by task, the places that a plan leaves open. They are negative where it has too many.
using Vacancies = Loads;
Vacancies vacancies_of(const Problem& problem, const Plan& plan);

/// One side's groups, numbered in order of their first members.
struct Groups {
  Groups(const Problem& problem, bool of_agents);

  /// By group, the sum of its members' loads.
  [[nodiscard]] std::vector<Index> totals(const Loads& loads) const;

  bool of_agents;
  std::vector<std::string> names;
  /// By group, the most pairs that it may have, or kUnlimited.
  std::vector<Index> limits;
  /// kNone for a member with no group.
  std::vector<Index> of_member;
};

/// By agent and group of tasks, the pairs that the plan has between them.
std::map<std::pair<Index, Index>, Index> loads_per_group(const Groups& of_tasks, const Plan& plan);

/// The cost to minimise for a value, or the value for a cost.
inline Number negated_if_maximising(const Problem& problem, const Number& number) {
  return problem.sense == Sense::maximize ? -number : number;
}

/// Exact for two integers.
inline Number plus(const Number& a, const Number& b) {
  return a.is_integer() && b.is_integer() ? Number(a.integer() + b.integer()) : a.to_double() + b.to_double();
}

/// As a < b, but exact even between a double and an integer that rounds to it.
inline bool is_exactly_less(const Number& a, const Number& b) {
  if (a.is_integer() == b.is_integer() || a.to_double() != b.to_double()) return a < b;
  const auto whole = [](const Number& one) {
    return one.is_integer() ? one.integer() : static_cast<Int128>(one.to_double());
  };
  return whole(a) < whole(b);
}

inline bool is_past_limit(const Problem& problem, const Number& value) {
  if (!problem.cost_limit) return false;
  return problem.sense == Sense::minimize ? is_exactly_less(*problem.cost_limit, value)
                                          : is_exactly_less(value, *problem.cost_limit);
}

/// Allows exactly the finite cells that are not past the cost limit.
template <class T>
Window<T> window_of(const Problem& problem) {
  const auto open = Window<T>::of(problem.sense);
  if (!is_past_limit(problem, open.worst())) return open;
  if (is_past_limit(problem, open.best())) return {open.high, open.low, open.negate};
  const Number& given = *problem.cost_limit;
  auto limit = given.is_integer() ? static_cast<T>(given.integer()) : static_cast<T>(given.to_double());
  return is_past_limit(problem, limit) ? open.better_than(limit) : open.up_to(limit);
}

/// The value of a cell, in the type of the cells.
template <class T>
T as_cell(const Number& value) {
  return std::is_integral_v<T> ? static_cast<T>(value.integer()) : static_cast<T>(value.to_double());
}

/// Throws InputError, naming the first cell that is NaN, or minus infinity when minimising.
void require_valid_cells(const PairTable& table, Sense sense);
void require_valid_cell(const PairTable& table, Sense sense, Pair pair, double value);

}  // namespace allotter::match
