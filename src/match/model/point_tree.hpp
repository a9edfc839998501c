#pragma once

#include <optional>
#include <vector>

#include "match/model/problem.hpp"

namespace allotter::match {

/// A k-d tree of the columns' points. Node k has the children 2k and 2k + 1, which halve its range of
/// `order`. The root is 1.
struct PointTree {
  /// A larger leaf has fewer boxes to test, and more points.
  static constexpr Index kLeaf = 16;

  /// It refers to the points.
  PointTree(const Distances& all, const Window<double>& allowed);

  /// A lower bound on the cost from a point to any point of the node.
  [[nodiscard]] double least_cost(std::size_t node, const double* from) const {
    const double* corner = corners.data() + node * 2 * points.dimensions;
    double square = 0;
    for (Index axis = 0; axis < points.dimensions; ++axis, corner += 2) {
      const double below = corner[0] - from[axis];
      const double above = from[axis] - corner[1];
      const double gap = window.negate ? std::min(below, above) : std::max({below, above, 0.0});
      square += gap * gap;
    }
    // Rounding is monotonic in every step but perhaps the arc sine, so that needs a margin.
    const double margin = points.on_globe ? 0x1p-50 : 0;
    const double length = points.length(square) * (window.negate ? 1 + margin : 1 - margin);
    if (window.better(window.worst(), length)) return kInfinity;
    return window.negate ? -length : length;
  }

  /// The cost from a point to the column order[k].
  [[nodiscard]] double cost(const double* from, Index k) const {
    return window.cost(placed.length(placed.squared(from, placed.column_point(k))));
  }

  const Distances& points;
  Window<double> window;
  std::vector<Index> order;
  /// The columns' points in that order.
  Distances placed;
  std::size_t nodes = 0;
  /// By node and axis, the least and the greatest coordinate.
  std::vector<double> corners;

 private:
  void build(std::size_t node, Index begin, Index end);
};

/// The pairs of points that a window allows. Nothing if they are too many to list.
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

/// Calls visit(agent, task, cell) for each allowed pair in order. The cell is a double or a std::int64_t.
template <class Visit>
void for_allowed_pairs(const Problem& problem, Visit visit) {
  with_listed_cells(problem, [&]<class M>(const M& cells) {
    const auto window = window_of<typename M::Value>(problem);
    for (Index agent = 0; agent < cells.rows; ++agent) {
      cells.for_row(agent, [&](Index task, auto cell) {
        if (window.allows(cell)) visit(agent, task, Widened<decltype(cell)>{cell});
      });
    }
  });
}

}  // namespace allotter::match
