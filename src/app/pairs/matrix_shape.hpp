#pragma once

#include <cstddef>
#include <vector>

#include "app/layers.hpp"
#include "io/table/rows.hpp"

namespace allotter::app {

/// Where a matrix stands among the titles, margins and remarks of a person's table.
struct MatrixShape {
  /// The columns to read. The first holds the agents' names, if there are any.
  std::vector<std::size_t> columns;
  /// Columns that were empty or text in the first rows, and so must hold no value further down.
  std::vector<std::size_t> valueless;
  /// The least number of cells in a row, where a header shows that the last ones do not matter.
  std::optional<std::size_t> least_width;
};

/// Goes to the matrix's first row, past any titles.
MatrixShape find_matrix(Rows& rows);

/// A corner such as "agent" or "worker \ machine", which titles the names and is not one itself.
bool is_corner_title(std::string_view corner);

}  // namespace allotter::app
