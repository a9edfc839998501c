#pragma once

#include <algorithm>
#include <cmath>

#include "allotter/match.hpp"
#include "match/model/window.hpp"

/// Reading and checking a Problem.
namespace allotter::match {

inline Index capacity_of(const Problem& problem, Index agent) {
  return problem.capacities.empty() ? 1 : std::min(problem.capacities[agent], problem.table.tasks());
}
inline Index need_of(const Problem& problem, Index task) {
  return problem.needs.empty() ? 1 : problem.needs[task];
}
/// No side has to be filled.
inline bool is_partial(const Problem& problem) {
  return problem.partial || problem.cost_limit || problem.unmatched_cost;
}
inline bool seeks_most_pairs(const Problem& problem) {
  return is_partial(problem) && !problem.unmatched_cost;
}
bool is_one_to_one(const Problem& problem);

/// The places that each side has to fill.
struct Places {
  std::int64_t of_agents = 0;
  std::int64_t of_tasks = 0;
};
Places places_of(const Problem& problem);

/// Exact even between a double and an integer that rounds to it.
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
  const T best = open.negate ? open.high : open.low;
  if (is_past_limit(problem, best)) return {open.high, open.low, open.negate};
  const Number& given = *problem.cost_limit;
  auto limit = given.is_integer() ? static_cast<T>(given.integer()) : static_cast<T>(given.to_double());
  if (!is_past_limit(problem, limit)) return open.up_to(limit);
  if constexpr (std::is_integral_v<T>) {
    return open.up_to(open.negate ? limit + 1 : limit - 1);
  } else {
    return open.up_to(std::nextafter(limit, best));
  }
}

/// The value of a cell, in the type of the cells.
template <class T>
T as_cell(const Number& value) {
  return std::is_integral_v<T> ? static_cast<T>(value.integer()) : static_cast<T>(value.to_double());
}

/// Throws InputError if the sizes do not fit, or the method and settings do not suit the problem.
void validate(const Problem& problem, const std::string& method = "auto", const Settings& settings = {});

/// Throws InputError, naming the first cell that is NaN, or minus infinity when minimising.
void require_valid_cells(const PairTable& table, Sense sense);
void require_valid_cell(const PairTable& table, Sense sense, Pair pair, double value);

}  // namespace allotter::match
