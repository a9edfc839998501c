// A row's best columns are found in a k-d tree. Each node knows the highest price under it, so its box
// and that price put a floor under its reduced costs. Prices only fall, so an old highest price is still
// valid, and is corrected whenever a search passes through the node.

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>
#include <vector>

#include "match/costs/dense_costs.hpp"
#include "match/costs/kernels.hpp"

namespace allotter::match {
namespace {

/// Node k has the children 2k and 2k + 1, which halve its range of `order`. The root is 1.
class PointTree final : public DenseCosts {
 public:
  static constexpr Index kLeaf = 16;

  PointTree(const Distances& all, const Window<double>& allowed)
      : DenseCosts(all.rows, all.columns), points(all), window(allowed), order(all.columns) {
    std::iota(order.begin(), order.end(), 0);
    nodes = 2 * std::bit_ceil(static_cast<std::size_t>(all.columns / kLeaf) + 1);
    corners.resize(nodes * 2 * all.dimensions);
    build(1, 0, all.columns);
    placed = all.part({}, order);
    if (all.cells() <= kMostKept) kept_ = std::make_unique_for_overwrite<double[]>(all.cells());
    is_kept_.resize(kept_ ? all.rows : 0);
  }

  [[nodiscard]] std::unique_ptr<RowScan> scan() const override;
  [[nodiscard]] bool is_indexed() const override { return true; }

  const double* row(Index index, double* room) const override {
    double* const costs = kept_ ? &kept_[static_cast<std::size_t>(index) * columns()] : room;
    if (!kept_ || std::exchange(is_kept_[index], 1) == 0)
      kernels::chosen().doubles.costs({points.row(index), columns(), window}, costs);
    return costs;
  }

  [[nodiscard]] double at(Index row, Index column) const override {
    return window.cost(points.at(row, column));
  }

  /// No point of the node costs less from `from`.
  [[nodiscard]] double least_cost(std::size_t node, const double* from) const {
    const double* corner = corners.data() + node * 2 * points.dimensions;
    double square = 0;
    for (Index axis = 0; axis < points.dimensions; ++axis, corner += 2) {
      const double below = corner[0] - from[axis];
      const double above = from[axis] - corner[1];
      const double gap = window.negate ? std::min(below, above) : std::max({below, above, 0.0});
      square += gap * gap;
    }
    // Rounding keeps every step in order, except perhaps the arc sine.
    const double margin = points.on_globe ? 0x1p-50 : 0;
    const double length = points.length(square) * (window.negate ? 1 + margin : 1 - margin);
    if (window.better(window.worst(), length)) return kInfinity;
    return window.negate ? -length : length;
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
  /// Whole rows are read many times if at all, so they are kept if they fit in 256 MB.
  static constexpr std::size_t kMostKept = std::size_t{1} << 25;

  std::unique_ptr<double[]> kept_;
  mutable std::vector<char> is_kept_;

  void build(std::size_t node, Index begin, Index end) {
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
};

class PointScan final : public RowScan {
 public:
  explicit PointScan(const PointTree& tree) : tree_(tree), highest_price_(tree.nodes, kInfinity) {}

  double read(Index row, const double* price, double offset) override {
    from_ = tree_.points.row_point(row);
    turns_ = static_cast<std::uint32_t>(row) * 0x9e3779b9U;
    price_ = price;
    offset_ = offset;
    best_.fill({});
    limit_ = kInfinity;
    search(1, 0, tree_.columns(), [&](const Found& found) {
      std::size_t place = kBest - 1;
      for (; place > 0 && found.reduced < best_[place - 1].reduced; --place) best_[place] = best_[place - 1];
      best_[place] = found;
      limit_ = cutoff();
    });
    return best_[0].reduced;
  }

  [[nodiscard]] double cutoff() const override { return best_.back().reduced; }

  Cells cells_up_to(double limit, Index ties) override {
    columns_.clear();
    costs_.clear();
    const auto add = [&](const Found& found) {
      columns_.push_back(found.column);
      costs_.push_back(found.cost);
    };
    limit_ = ties == kAllTies ? std::nextafter(limit, kInfinity) : limit;
    if (limit_ > cutoff()) {
      search(1, 0, tree_.columns(), add);
    } else {
      for (std::size_t k = 0; k < kBest && best_[k].column != kNone && best_[k].reduced <= limit; ++k)
        add(best_[k]);
    }
    return {columns_, costs_};
  }

 private:
  static constexpr std::size_t kBest = 20;

  struct Found {
    double reduced = kInfinity;
    double cost = 0;
    Index column = kNone;
  };

  /// Calls take for each column whose reduced cost is under limit_, which take may lower.
  template <class Take>
  void search(std::size_t node, Index begin, Index end, const Take& take) {
    if (end - begin <= PointTree::kLeaf) {
      double highest = -kInfinity;
      for (Index k = begin; k < end; ++k) {
        const Index column = tree_.order[k];
        const Distances& placed = tree_.placed;
        const double cost = tree_.window.cost(placed.length(placed.squared(from_, placed.column_point(k))));
        highest = std::max(highest, price_[column]);
        if (const double reduced = cost - (price_[column] + offset_); reduced < limit_)
          take({reduced, cost, column});
      }
      highest_price_[node] = highest;
      return;
    }
    const std::array floors{floor_of(2 * node), floor_of(2 * node + 1)};
    const std::array cuts{begin, std::midpoint(begin, end), end};
    const std::size_t first = floors[0] == floors[1] ? turns_ >> (32 - std::bit_width(node)) & 1
                                                     : static_cast<std::size_t>(floors[1] < floors[0]);
    for (const std::size_t side : {first, 1 - first}) {
      if (floors[side] < limit_) search(2 * node + side, cuts[side], cuts[side + 1], take);
    }
    highest_price_[node] = std::max(highest_price_[2 * node], highest_price_[2 * node + 1]);
  }

  [[nodiscard]] double floor_of(std::size_t node) const {
    const double cost = tree_.least_cost(node, from_);
    return cost < kInfinity ? cost - (highest_price_[node] + offset_) : cost;
  }

  const PointTree& tree_;
  std::vector<double> highest_price_;
  const double* from_ = nullptr;
  /// By depth, the child that this row enters first on a tie.
  std::uint32_t turns_ = 0;
  const double* price_ = nullptr;
  double offset_ = 0;
  double limit_ = 0;
  std::array<Found, kBest> best_;
  std::vector<Index> columns_;
  std::vector<double> costs_;
};

std::unique_ptr<RowScan> PointTree::scan() const { return std::make_unique<PointScan>(*this); }

}  // namespace

std::unique_ptr<DenseCosts> dense_costs(const Distances& points, const Window<double>& window) {
  return std::make_unique<PointTree>(points, window);
}

}  // namespace allotter::match
