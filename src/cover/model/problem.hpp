#pragma once

#include <cmath>

#include "allotter/cover.hpp"
#include "core/base/lists.hpp"
#include "core/pairs/pair_storage.hpp"

namespace allotter::cover {

inline constexpr std::int64_t kMostCopies = 1'000'000;

/// The table that has the names and tells which pairs are allowed.
const PairTable& first_table(const Problem& problem);

inline double value_of(const Problem& problem, Index task) {
  return problem.values.empty() ? 1 : problem.values[task];
}
inline Index count_of(const Problem& problem, Index agent) {
  return problem.counts.empty() ? 1 : problem.counts[agent];
}
double total_value(const Problem& problem);
/// They sum to 1.
std::vector<double> likelihoods(const Scenarios& scenarios);

/// A CVaR over ranges has no exact value.
inline bool needs_sampling(const Problem& problem) {
  return problem.cvar < 1 && std::holds_alternative<Ranges>(problem.chances);
}

/// If so, planning for the mean chances is exact.
inline bool has_independent_ranges(const Problem& problem) {
  const auto* ranges = std::get_if<Ranges>(&problem.chances);
  return ranges != nullptr && ranges->correlation == 0 && problem.cvar == 1;
}

/// Calls visit(task, chance) for each allowed pair of an agent.
template <class Visit>
void for_chances(const PairTable& table, Index agent, Visit visit) {
  std::visit(
      [&](const auto& cells) {
        cells.for_row(agent, [&](Index task, auto cell) {
          if (const auto chance = static_cast<double>(cell); !std::isinf(chance)) visit(task, chance);
        });
      },
      table.storage().cells);
}

/// The pair must be allowed.
inline double chance_of(const PairTable& table, Pair pair) {
  return std::visit([&](const auto& cells) { return static_cast<double>(cells.at(pair.agent, pair.task)); },
                    table.storage().cells);
}

/// Throws InputError on the first fault.
void validate(const Problem& problem, const Plan& plan);
void validate(const Settings& settings);

}  // namespace allotter::cover
