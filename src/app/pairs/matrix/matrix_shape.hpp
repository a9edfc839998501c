#pragma once

#include <cstddef>
#include <vector>

#include "app/pairs/sheet/facts.hpp"
#include "app/pairs/sheet/name_columns.hpp"
#include "io/roles/leftovers.hpp"

namespace allotter::app {

/// Where a matrix stands among the captions, margins and remarks of a person's table.
struct MatrixShape {
  /// By column.
  std::vector<std::string> titles;
  NameColumns names;
  /// Only the columns have names.
  bool has_no_names = false;
  /// The columns to read. The first holds the names, if there are any.
  std::vector<std::size_t> columns;
  /// Columns that were empty or text in the first rows, and so must hold no value further down.
  std::vector<std::size_t> valueless;
  /// Columns that give a fact of the kind `name`, such as a group.
  std::vector<std::pair<FactKind, std::size_t>> labels;
  /// The least number of cells in a row, where a header shows that the last ones do not matter.
  std::optional<std::size_t> least_width;
  /// A form's grid, whose question asks for an order.
  bool asks_for_ranks = false;
  Notation notation;
  Leftovers leftovers;
};

/// Goes to the matrix's first row, or to the last row of its header. It sorts the columns by what the first
/// rows show, and leaves to line_roles.hpp what takes all the values to see.
MatrixShape find_matrix(Rows& rows, const PairFormat& format);

}  // namespace allotter::app
