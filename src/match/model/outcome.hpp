#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "allotter/match.hpp"
#include "core/pairs/pair_storage.hpp"

namespace allotter::match {

/// The distance of a column that no path reaches. It is far enough under the greatest double that adding a
/// price to any cost cannot overflow.
inline constexpr double kUnreachable = 1e270;

inline constexpr std::uint64_t kNoLimit = std::numeric_limits<std::uint64_t>::max();

/// How a search in doubles ended.
enum class Ending : std::uint8_t {
  matched,
  /// The run stopped, or the search used up the work that it was given.
  stopped,
  /// No path was found: there is no full matching, or the costs are too large for doubles to add.
  stuck
};

enum class Precision : std::uint8_t {
  exact,
  /// The best sum to within the rounding of the plan's own cells will do. It is not called optimal.
  rounded
};

/// What a method found, in the solver's terms: rows are the smaller side, and costs are minimised.
struct Outcome {
  /// `unknown` means that the run stopped first.
  Status status = Status::unknown;
  /// Each row's column. Unless optimal, some may be kNone.
  std::vector<Index> held = {};
  /// A lower bound, if the run stopped.
  std::optional<Number> bound = {};
  std::vector<Number> row_prices = {};
  std::vector<Number> column_prices = {};
};

/// Gives each row of `held` that has no column the first that no row has. It ignores forbidden pairs.
inline void assign_leftovers(std::vector<Index>& held, Index columns) {
  std::vector<bool> is_taken(columns);
  for (const Index column : held) {
    if (column != kNone) is_taken[column] = true;
  }
  for (Index next = 0; Index & column : held) {
    for (; column == kNone; ++next) column = is_taken[next] ? kNone : next;
  }
}

/// A method's result. `solve` fills in the rest of the summary. An infeasible result has a reason, or else a
/// largest plan, from which `solve` finds one. An optimal one has a bound only if its proof is not exact.
inline Result result_of(Status status, Plan plan = {}, std::optional<Number> bound = {},
                        std::string reason = {}) {
  return {{{}, status, StopReason::finished, {}, bound, {}, 0, std::move(reason)}, std::move(plan), {}, {}};
}

}  // namespace allotter::match
