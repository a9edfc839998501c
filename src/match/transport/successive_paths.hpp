#pragma once

#include <cmath>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "core/numbers/random.hpp"
#include "core/run/run.hpp"
#include "match/model/problem.hpp"
#include "match/search/event_queue.hpp"
#include "match/transport/flow.hpp"

namespace allotter::match {

/// Shortest paths over the columns of a Flow, by Dijkstra's method. A step moves one member of a column to
/// another column.
template <class Price>
class SuccessivePaths {
 public:
  explicit SuccessivePaths(Flow<Price>& flow)
      : flow_(flow),
        network_(flow.network()),
        distance_(network_.costs.columns, network_.unreachable),
        via_(network_.costs.columns),
        last_scan_(network_.costs.rows) {}

  /// Meets every row's need, from an empty flow. Returns true if the flow is a least one. If the run stops,
  /// the rest is filled with no regard to cost, and still has as many real pairs as can be.
  bool fill(Run& run) {
    for (Index row = 0; row < network_.costs.rows; ++row)
      waiting_.insert(waiting_.end(), network_.needs[row], row);
    Random(0).shuffle(waiting_);
    // The table of exchanges has a cell for each pair of columns, so it must be small beside the costs.
    if (4 * area(network_.dummy() + 1, network_.dummy() + 1) <= network_.costs.cells())
      exchanges_.emplace(flow_);
    const bool is_least = place_in_stages(run) && restore_prices_of_room(run);
    exchanges_.reset();
    if (is_least) return true;
    reset();
    flow_.capacities = network_.capacities;
    for (const Holding& unplaced : flow_.members(network_.dummy())) waiting_.push_back(unplaced.row);
    for (const Index row : waiting_) place_by_any_path(row);
    return false;
  }

  /// The least that it costs a row to do without a cell that it has just dropped and that is banned, if
  /// that is under `limit`.
  std::optional<Price> cost_of_replacing(const Holding& dropped, const Price& limit) {
    search(dropped.row, -flow_.reduced(dropped.cell), flow_.column_of(dropped.cell), limit);
    return end_ == kNone ? std::nullopt : std::optional(shortest_);
  }

  /// Moves the rows along the path that was last found, and keeps the flow a least one.
  void apply() {
    for (const Index column : reached_) {
      if (distance_[column] < shortest_) flow_.price[column] -= shortest_ - distance_[column];
    }
    move_along();
  }

 private:
  /// How a column was reached. With no row, the path passed through the sink: `from` takes one more member,
  /// and this column one fewer.
  struct Via {
    Index from = kNone;
    Index row = kNone;
    Index left = kNone;
    Index taken = kNone;
  };

  /// Where columns are large, a sample of the rows is first placed in the same share of each. That brings the
  /// prices near their final values, so that most of the other rows need no path.
  bool place_in_stages(Run& run) {
    const auto places = static_cast<double>(waiting_.size());
    const double room = std::accumulate(network_.capacities.begin(), network_.capacities.end() - 1, 0.0);
    // The first sample has at most this many places a column, for short paths. Each stage triples it.
    constexpr double kFirstPlaces = 12;
    double share = 1;
    while (exchanges_ && places <= room && share * places > kFirstPlaces * network_.dummy()) share /= 3;
    for (;; share = share > 0.3 ? 1 : 3 * share) {
      for (Index column = 0; column < network_.dummy(); ++column)
        flow_.capacities[column] = static_cast<Index>(std::ceil(share * network_.capacities[column]));
      for (; static_cast<double>(waiting_.size()) > std::ceil((1 - share) * places); waiting_.pop_back()) {
        run.charge(1);
        if (run.should_stop()) return false;
        if (waiting_.size() % 256 == 0) run.report("augmenting");
        search(waiting_.back(), Price{}, kNone, network_.unreachable);
        apply();
      }
      if (share == 1) return true;
    }
  }

  /// A column that was full at an early stage may end with room at a low price. A path from the dummy
  /// column either gives it a member or raises its price to the highest.
  bool restore_prices_of_room(Run& run) {
    for (Index column = 0; column < network_.dummy(); ++column) {
      while (flow_.has_room(column) && flow_.price[column] < Price{}) {
        if (run.should_stop()) return false;
        search(kNone, Price{}, column, network_.unreachable);
        apply();
        const Price level = flow_.price[network_.dummy()];
        for (Price& price : flow_.price) price -= level;
      }
    }
    return true;
  }

  /// The path begins at the row `root` or, if that is kNone, at the dummy column. It ends at `target` or, if
  /// that is kNone, at any column with room.
  void search(Index root, const Price& offset, Index target, const Price& limit) {
    reset();
    ++searches_;
    target_ = target;
    shortest_ = limit;
    if (root == kNone) {
      reach(network_.dummy(), offset, {});
    } else {
      scan({root, kNone}, kNone, offset);
    }
    bool used_room = false;
    while (!queue_.empty() && queue_.top().distance < shortest_) {
      const Price distance = queue_.top().distance;
      const Index column = queue_.top().index;
      queue_.pop();
      if (distance_[column] < distance) continue;
      const Price base = distance + flow_.price[column];
      if (flow_.has_room(column) && !std::exchange(used_room, true)) {
        for (Index to = 0; to <= network_.dummy(); ++to) reach(to, base - flow_.price[to], {column});
      }
      leave(column, base);
    }
  }

  void leave(Index column, const Price& base) {
    if (!exchanges_ || column == network_.dummy()) {
      for (const Holding& member : flow_.members(column)) {
        if (!member.is_kept) scan(member, column, base - network_.costs.value[member.cell]);
      }
      return;
    }
    const auto* bounds = exchanges_->from(column);
    for (Index to = 0; to <= network_.dummy(); ++to) {
      if (!is_shorter(to, base + bounds[to].change - flow_.price[to])) continue;
      const auto& move = exchanges_->exact(column, to);
      if (move.row != kNone)
        reach(to, base + move.change - flow_.price[to], {column, move.row, move.left, move.taken});
    }
  }

  void scan(const Holding& mover, Index from, const Price& offset) {
    // A row that holds several cells is met once for each.
    if (network_.needs[mover.row] > 1) {
      auto& [search, least] = last_scan_[mover.row];
      if (search == searches_ && !(offset < least)) return;
      last_scan_[mover.row] = {searches_, offset};
    }
    for (Index cell = network_.first_cell(mover.row); cell < network_.first_cell(mover.row + 1); ++cell) {
      if (flow_.is_open(cell))
        reach(flow_.column_of(cell), offset + flow_.reduced(cell), {from, mover.row, mover.cell, cell});
    }
  }

  [[nodiscard]] bool is_shorter(Index column, const Price& distance) const {
    return distance < shortest_ && distance < distance_[column];
  }

  void reach(Index column, const Price& distance, const Via& via) {
    if (!is_shorter(column, distance)) return;
    if (distance_[column] == network_.unreachable) reached_.push_back(column);
    distance_[column] = distance;
    via_[column] = via;
    if (target_ == kNone ? flow_.has_room(column) : column == target_) {
      shortest_ = distance;
      end_ = column;
    } else {
      queue_.push({distance, column, Step::column});
    }
  }

  void move_along() {
    for (Index column = end_; column != kNone; column = via_[column].from) {
      const Via& via = via_[column];
      if (via.row == kNone) continue;
      if (via.left != kNone) flow_.drop(via.left);
      flow_.take({via.row, via.taken});
      if (exchanges_) exchanges_->note(via.row, via.taken, via.left);
    }
  }

  /// Breadth first, to the cheapest room of the first row that has any. Columns that lead to no room stay
  /// marked as reached, since they never will.
  void place_by_any_path(Index root) {
    end_ = kNone;
    const auto look = [&](const Holding& mover, Index from) {
      for (Index cell = network_.first_cell(mover.row); cell + 1 < network_.first_cell(mover.row + 1);
           ++cell) {
        const Index column = flow_.column_of(cell);
        if (!flow_.is_open(cell) || distance_[column] < network_.unreachable) continue;
        distance_[column] = network_.costs.value[cell];
        via_[column] = {from, mover.row, mover.cell, cell};
        reached_.push_back(column);
        if (flow_.has_room(column) && (end_ == kNone || distance_[column] < distance_[end_])) end_ = column;
      }
    };
    look({root, kNone}, kNone);
    for (std::size_t k = 0; k < reached_.size() && end_ == kNone; ++k) {
      const auto& members = flow_.members(reached_[k]);
      for (std::size_t at = 0; at < members.size() && end_ == kNone; ++at) look(members[at], reached_[k]);
    }
    if (end_ == kNone) reached_.clear();
    move_along();
    reset();
  }

  void reset() {
    for (const Index column : reached_) distance_[column] = network_.unreachable;
    reached_.clear();
    queue_.clear();
    end_ = kNone;
  }

  Flow<Price>& flow_;
  const Network<Price>& network_;
  /// Kept only while filling a flow whose columns are few.
  std::optional<Exchanges<Price>> exchanges_;
  /// A row for each place that is still to be filled.
  std::vector<Index> waiting_;
  std::vector<Price> distance_;
  std::vector<Via> via_;
  /// By row, the search that last scanned it, and from what offset.
  std::vector<std::pair<std::uint64_t, Price>> last_scan_;
  std::uint64_t searches_ = 0;
  std::vector<Index> reached_;
  EventQueue<Price> queue_;
  Index target_ = kNone;
  Index end_ = kNone;
  Price shortest_{};
};

}  // namespace allotter::match
