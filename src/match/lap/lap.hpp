#pragma once

#include <optional>

#include "core/run/run.hpp"
#include "match/model/outcome.hpp"
#include "match/model/rules.hpp"

/// The linear assignment problem (LAP), and the problems that reduce to it. The pins are taken out, and the
/// smaller side becomes the rows. A partial problem is split in two (Dulmage and Mendelsohn). Each part then
/// goes to a solver of matrix_solvers.hpp, in O(n³) time at worst, and often a few passes over the cells.
///
/// Here and in every method, the problem must be valid and its pins must have no conflict.
namespace allotter::match {

inline constexpr RuleSet kOneToOneRules = kPlainRules.without({Rule::capacities});
Result solve_one_to_one(const Problem& problem, Run& run, Precision precision = Precision::exact);

/// Accepts kPlainRules, by giving a member a row or column for each of its places. Nothing unless the table
/// is dense, and only one side has capacities, which are small.
std::optional<Result> solve_by_copies(const Problem& problem, Run& run);

/// Whether one of those two will solve the problem and read every cell. It then throws InvalidCell on a bad
/// one. In any other case, and for every other method, the cells must have been checked.
bool lap_checks_cells(const Problem& problem);

inline constexpr RuleSet kUnmatchedCostRules =
    kOneToOneRules.without({Rule::bottleneck}).with({Rule::unmatched_cost});
/// For a problem with that cost. Nothing unless doubles hold it and the values exactly.
std::optional<Result> solve_with_unmatched_cost(const Problem& problem, Run& run);

/// Sorts the plan, and makes it the identity if that has the same values agent by agent. Users expect that
/// of a constant matrix.
void tidy_plan(const Problem& problem, Plan& plan);

}  // namespace allotter::match
