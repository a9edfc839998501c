#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "io/bytes/source.hpp"

/// How a row or column of totals is told from an agent or a task.
namespace allotter::io {

enum class TotalsLabel : std::uint8_t {
  none,
  /// Such as "Total hours" or "Average", which could also be a name.
  possible,
  /// Such as "Total" or "합계".
  certain
};

TotalsLabel totals_label(std::string_view name);

/// Whether a shown total can be this sum of `count` numbers, or their mean, after rounding.
bool sums_up(double shown, double sum, std::size_t count);

/// Whether to pass over a line that looks like totals: as the user says, or else if its numbers agree with
/// the others'. If they do not and it is `doubtful`, that is an error at `place`.
bool skips_totals(const Source& source, const std::string& place, std::string_view name, bool agrees,
                  bool doubtful);

}  // namespace allotter::io
