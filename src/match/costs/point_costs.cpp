// The costs of points. A row's best columns are found by branch and bound in a k-d tree: a node's box and the
// highest price under it give a lower bound on its reduced costs. Prices only fall, so an old highest price
// is still valid, and is corrected whenever a search passes through the node.

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>
#include <vector>

#include "match/costs/costs.hpp"
#include "match/costs/kernels.hpp"
#include "match/model/point_tree.hpp"

namespace allotter::match {
namespace {

class PointScan final : public RowScan {
 public:
  explicit PointScan(const PointTree& tree) : tree_(tree), highest_price_(tree.nodes, kInfinity) {}

  double read(Index row, const double* price, double offset) override {
    from_ = tree_.points.row_point(row);
    turns_ = scrambled(row);
    price_ = price;
    offset_ = offset;
    best_.fill({});
    limit_ = kInfinity;
    search(1, 0, tree_.points.columns, [&](const Found& found) {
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
      search(1, 0, tree_.points.columns, add);
    } else {
      for (std::size_t k = 0; k < kBest && best_[k].column != kNone && best_[k].reduced <= limit; ++k)
        add(best_[k]);
    }
    return {columns_, costs_};
  }

 private:
  /// The columns that a read keeps. They must fit in a shortlist.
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
        const double cost = tree_.cost(from_, k);
        highest = std::max(highest, price_[column]);
        if (const double reduced = cost - (price_[column] + offset_); reduced < limit_)
          take({reduced, cost, column});
      }
      highest_price_[node] = highest;
      return;
    }
    const std::array bounds{bound_of(2 * node), bound_of(2 * node + 1)};
    const std::array cuts{begin, std::midpoint(begin, end), end};
    const std::size_t first = bounds[0] == bounds[1] ? turns_ >> (32 - std::bit_width(node)) & 1
                                                     : static_cast<std::size_t>(bounds[1] < bounds[0]);
    for (const std::size_t side : {first, 1 - first}) {
      if (bounds[side] < limit_) search(2 * node + side, cuts[side], cuts[side + 1], take);
    }
    highest_price_[node] = std::max(highest_price_[2 * node], highest_price_[2 * node + 1]);
  }

  [[nodiscard]] double bound_of(std::size_t node) const {
    const double cost = tree_.least_cost(node, from_);
    return cost < kInfinity ? cost - (highest_price_[node] + offset_) : cost;
  }

  const PointTree& tree_;
  std::vector<double> highest_price_;
  const double* from_ = nullptr;
  /// A bit for each depth: the child that this row enters first on a tie.
  std::uint32_t turns_ = 0;
  const double* price_ = nullptr;
  double offset_ = 0;
  double limit_ = 0;
  std::array<Found, kBest> best_;
  std::vector<Index> columns_;
  std::vector<double> costs_;
};

class PointCosts final : public DenseCosts {
 public:
  PointCosts(const Distances& points, const Window<double>& window)
      : DenseCosts(points.rows, points.columns), tree_(points, window) {
    if (points.cells() <= kMostCached) cache_ = std::make_unique_for_overwrite<double[]>(points.cells());
    is_cached_.resize(cache_ ? points.rows : 0);
  }

  [[nodiscard]] std::unique_ptr<RowScan> scan() const override { return std::make_unique<PointScan>(tree_); }
  [[nodiscard]] bool is_indexed() const override { return true; }

  const double* row(Index index, double* buffer) const override {
    double* const costs = cache_ ? &cache_[static_cast<std::size_t>(index) * columns()] : buffer;
    if (!cache_ || std::exchange(is_cached_[index], 1) == 0)
      kernels::chosen().doubles.costs({tree_.points.row(index), columns(), tree_.window}, costs);
    return costs;
  }

  [[nodiscard]] double at(Index row, Index column) const override {
    return tree_.window.cost(tree_.points.at(row, column));
  }

 private:
  /// Whole rows are read many times if at all, so they are cached if they fit in 256 MB.
  static constexpr std::size_t kMostCached = std::size_t{1} << 25;

  PointTree tree_;
  std::unique_ptr<double[]> cache_;
  mutable std::vector<char> is_cached_;
};

}  // namespace

std::unique_ptr<DenseCosts> dense_costs(const Distances& points, const Window<double>& window) {
  return std::make_unique<PointCosts>(points, window);
}

}  // namespace allotter::match
