#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

namespace allotter::io {

struct Column {
  std::string title;
  /// NaN is an empty cell.
  std::variant<std::vector<std::string>, std::vector<std::int64_t>, std::vector<double>> cells;
};

/// A table in memory. Its columns are equally long, and its titles count as line 1.
using Columns = std::vector<Column>;

}  // namespace allotter::io
