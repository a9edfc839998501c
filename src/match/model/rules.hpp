#pragma once

#include <initializer_list>
#include <vector>

#include "match/model/problem.hpp"

/// Each rule is stated once, in the table kRules of rules.cpp. Each method declares the RuleSet that it
/// accepts, and gets no problem that uses any other rule. So a new rule is refused until one declares it.
namespace allotter::match {

enum class Rule : std::uint8_t {
  allowed_pairs,
  cost_limit,
  places,
  capacities,
  group_limits,
  per_group,
  minimums,
  minimums_if_used,
  filled_side,
  most_pairs,
  pins,
  balance,
  unmatched_cost,
  bottleneck,
  lexicographic
};

class RuleSet {
 public:
  constexpr RuleSet(std::initializer_list<Rule> rules = {}) {
    for (const Rule rule : rules) bits_ |= std::uint64_t{1} << static_cast<int>(rule);
  }

  [[nodiscard]] constexpr RuleSet with(RuleSet more) const { return RuleSet(bits_ | more.bits_); }
  [[nodiscard]] constexpr RuleSet without(RuleSet some) const { return RuleSet(bits_ & ~some.bits_); }
  [[nodiscard]] constexpr bool includes(RuleSet some) const { return (some.bits_ & ~bits_) == 0; }

 private:
  explicit constexpr RuleSet(std::uint64_t bits) : bits_(bits) {}

  std::uint64_t bits_ = 0;
};

/// The rules of the textbook assignment problem.
inline constexpr RuleSet kBasicRules{Rule::allowed_pairs, Rule::places, Rule::filled_side};
/// The rules of a problem with no minimums or groups, whose aim is the plain sum or bottleneck.
inline constexpr RuleSet kPlainRules =
    kBasicRules.with({Rule::cost_limit, Rule::capacities, Rule::most_pairs, Rule::pins, Rule::bottleneck});
/// The rules whose valid plans are the flows of a network.
inline constexpr RuleSet kFlowRules =
    kPlainRules.with({Rule::group_limits, Rule::per_group, Rule::minimums, Rule::balance,
                      Rule::unmatched_cost, Rule::lexicographic});

RuleSet rules_of(const Problem& problem);

/// How the user names the first rule of the problem that is not accepted, or null if all are.
const char* refused_rule(const Problem& problem, RuleSet accepted);

/// Throws InputError on a rule whose data do not fit, or on rules that make no sense together.
void validate(const Problem& problem);

using Violations = std::vector<Violation>;

/// Every rule that the plan breaks. With `is_part`, only those that no added pair could mend.
Violations violations_of(const Problem& problem, const Plan& plan, bool is_part = false);

/// Adds a violation for each pin that the plan lacks.
void list_dropped_pins(const PairTable& table, const Plan& pins, Plan plan, Violations& found);

}  // namespace allotter::match
