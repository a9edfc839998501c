#pragma once

#include <string>
#include <vector>

#include "allotter/match.hpp"

/// The rules that go beyond capacities and needs: minimums, groups, balance and the cost of staying out.
namespace allotter::match {

/// How a user names the first such rule that the problem has, or null.
const char* first_rule(const Problem& problem);
bool has_group_rules(const Problem& problem);
bool has_minimums_if_used(const Problem& problem);

/// Throws InputError on a rule that fits nothing, or on rules that make no sense together.
void validate_rules(const Problem& problem, const Settings& settings);

inline Index entry_of(const std::vector<Index>& counts, Index member) {
  return counts.empty() ? 0 : counts[member];
}

/// One side's groups, numbered in order of their first members.
struct Groups {
  Groups(const std::vector<std::string>& of_members, Index members);

  std::vector<std::string> names;
  /// kNone for a member with no group.
  std::vector<Index> of_member;
};

/// The number of pairs that each has.
struct Loads {
  Loads(const PairTable& table, const Plan& plan);

  std::vector<Index> of_agents;
  std::vector<Index> of_tasks;
};

/// Whether `balance` is about the agents' loads, and not the tasks'.
bool balances_agents(const Problem& problem);
std::int64_t sum_of_squares(const Problem& problem, const Loads& loads);

void list_group_excess(const Problem& problem, const Plan& pairs, std::vector<Violation>& conflicts);
void list_unmet_minimums(const Problem& problem, const Plan& plan, std::vector<Violation>& violations);

}  // namespace allotter::match
