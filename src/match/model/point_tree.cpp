#include "match/model/point_tree.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <span>

#include "core/base/lists.hpp"

namespace allotter::match {
namespace {

void list_in_reach(const PointTree& tree, const double* from, std::size_t node, Index begin, Index end,
                   std::vector<Index>& found) {
  if (tree.least_cost(node, from) == kInfinity) return;
  if (end - begin > PointTree::kLeaf) {
    list_in_reach(tree, from, 2 * node, begin, std::midpoint(begin, end), found);
    list_in_reach(tree, from, 2 * node + 1, std::midpoint(begin, end), end, found);
    return;
  }
  for (Index k = begin; k < end; ++k) {
    if (tree.cost(from, k) < kInfinity) found.push_back(tree.order[k]);
  }
}

}  // namespace

PointTree::PointTree(const Distances& all, const Window<double>& allowed)
    : points(all),
      window(allowed),
      order(indices_below(all.columns)),
      nodes(2 * std::bit_ceil(static_cast<std::size_t>(all.columns / kLeaf) + 1)),
      corners(nodes * 2 * all.dimensions) {
  build(1, 0, all.columns);
  placed = all.part({}, order);
}

void PointTree::build(std::size_t node, Index begin, Index end) {
  if (begin == end) return;
  const std::span members(order.data() + begin, end - begin);
  const auto along = [&](Index axis) {
    return [this, axis](Index k) { return points.column_point(k)[axis]; };
  };
  double* corner = corners.data() + node * 2 * points.dimensions;
  std::pair<double, Index> widest{-1, 0};
  for (Index axis = 0; axis < points.dimensions; ++axis, corner += 2) {
    const auto [low, high] = std::ranges::minmax(members, {}, along(axis));
    corner[0] = along(axis)(low);
    corner[1] = along(axis)(high);
    widest = std::max(widest, {corner[1] - corner[0], axis});
  }
  if (end - begin <= kLeaf) return;
  const Index middle = std::midpoint(begin, end);
  std::ranges::nth_element(members, members.begin() + (middle - begin), {}, along(widest.second));
  build(2 * node, begin, middle);
  build(2 * node + 1, middle, end);
}

std::optional<SparseMatrix<double>> pairs_in_reach(const Distances& points, const Window<double>& window) {
  // A listed pair takes about a hundred times the memory of the bit that it would have otherwise, but short
  // lists always pay.
  constexpr std::uint64_t kBitsPerPair = 100;
  constexpr std::uint64_t kShortList = 32;
  // The rows that are listed first, to estimate the total.
  constexpr std::int64_t kSamples = 64;
  if (window.is_open() || points.cells() == 0) return std::nullopt;
  const std::uint64_t most = area(points.rows, points.columns) / kBitsPerPair + area(points.rows, kShortList);
  const PointTree tree(points, window);
  std::vector<Index> columns;
  for (std::int64_t sample = 0; sample < kSamples; ++sample)
    list_in_reach(tree, points.row_point(static_cast<Index>(sample * points.rows / kSamples)), 1, 0,
                  points.columns, columns);
  if (area(points.rows, columns.size()) / kSamples > most) return std::nullopt;

  SparseMatrix<double> pairs;
  pairs.columns = points.columns;
  for (Index row = 0; row < points.rows; ++row) {
    columns.clear();
    list_in_reach(tree, points.row_point(row), 1, 0, points.columns, columns);
    std::ranges::sort(columns);
    for (const Index column : columns) pairs.add(column, points.at(row, column));
    pairs.end_row();
    if (pairs.cells() > 2 * most) return std::nullopt;
  }
  return pairs;
}

}  // namespace allotter::match
