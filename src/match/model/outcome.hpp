#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "allotter/result.hpp"
#include "core/pairs/pair_storage.hpp"

namespace allotter::match {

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
  /// For a run that stopped.
  std::optional<Number> bound = {};
  std::vector<Number> row_prices = {};
  std::vector<Number> column_prices = {};
};

}  // namespace allotter::match
