#pragma once

#include <optional>

#include "match/model/problem.hpp"

namespace allotter::match {

/// The pairs of points that a window allows, found in a k-d tree. Nothing if they are too many to list.
std::optional<SparseMatrix<double>> pairs_in_reach(const Distances& points, const Window<double>& window);

/// Returns use(cells) for the table's cells, or for a list of those within the cost limit if it has points.
template <class Use>
auto with_listed_cells(const Problem& problem, Use use) {
  const auto& cells = problem.table.storage().cells;
  if (const auto* points = std::get_if<Distances>(&cells)) {
    if (const auto pairs = pairs_in_reach(*points, window_of<double>(problem))) return use(*pairs);
  }
  return std::visit(use, cells);
}

}  // namespace allotter::match
