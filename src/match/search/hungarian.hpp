#pragma once

#include <cstdint>
#include <vector>

#include "core/run/run.hpp"
#include "match/costs/costs.hpp"
#include "match/costs/row_kernels.hpp"
#include "match/model/outcome.hpp"
#include "match/search/primal_dual.hpp"

namespace allotter::match {

/// Kuhn's "The Hungarian Method for the Assignment Problem" over whole rows, for costs with many ties.
///
/// A phase finds the shortest paths from all unmatched rows at once, moves the prices so that every free
/// column is reached by pairs of no slack, and then takes a largest matching of those pairs. So ties give
/// more ways to match, and take no more time. A slack within rounding error counts as none.
///
/// A row may need several columns. The columns that are left over go to one more row, of zero costs.
class Hungarian {
 public:
  /// The needs must add up to no more than the columns.
  Hungarian(const DenseCosts& costs, std::vector<Index> needs, Run& run);

  /// Starts afresh from any finite prices, and keeps those pairs of `owner` that have no slack under them.
  /// Returns false if a row allows no column, or costs too much. Throws InvalidCell.
  bool start(std::vector<double> price, const std::vector<Index>& owner = {});

  /// Goes on until every need is met. It stops once the rest, at the recent rate, would take more than
  /// `budget` reads of a row, or once it has taken three times as many.
  Ending grow(std::uint64_t budget = kNoLimit);

  /// The slack that may be left in a matched pair.
  [[nodiscard]] double tolerance() const { return tolerance_; }

  /// The prices and pairs as a state. Each pair of a row here goes to the row row_of(row) there.
  template <class RowOf>
  [[nodiscard]] PrimalDual<double> state(Index rows, RowOf row_of) const {
    PrimalDual<double> state(rows, columns_);
    state.price = price_;
    state.tolerance = tolerance_;
    state.spare_price = std::ranges::max(price_);
    for (Index column = 0; column < columns_; ++column) {
      if (const Index row = owner(column); row != kNone)
        state.assign(column, row_of(row), costs_.at(row, column));
    }
    return state;
  }

  [[nodiscard]] double row_price(Index row) const { return row_price_[row]; }
  /// The row that holds a column, or kNone.
  [[nodiscard]] Index owner(Index column) const { return owner_[column] == dummy_ ? kNone : owner_[column]; }

 private:
  /// A row that the search has reached, and the pair that led to its column.
  struct Reached {
    Index row;
    double distance;
    Index column = kNone;
    Index from = kNone;
  };

  /// A row's progress in the matching of tight pairs. Slots are words of its bits.
  struct RowCursor {
    bool has_bits = false;
    bool is_busy = false;
    Index free_slot = 0;
    Index slot = 0;
  };

  /// The needs that are not yet met.
  [[nodiscard]] Index missing() const { return static_cast<Index>(free_columns_.size()); }
  row_kernels::PricedRow read(Index row);
  bool measure_tolerance();
  void cap_prices();

  bool run_phase();
  bool augment_from(Index root);
  bool augment_for(std::uint64_t reads);
  void begin_search(bool traced);
  void scan_next();
  Index settle_nearest();
  void move_prices(double reach);

  void match_tight_pairs();
  const Word* tight_bits(Index row);
  Index next_column(Index row, const std::vector<Word>& among, Index& slot);
  bool push_from(Index root);
  void take(Index column, Index row);

  const DenseCosts& costs_;
  Run& run_;
  const row_kernels::Table& kernels_ = row_kernels::chosen();
  Index columns_;
  /// The row of zero costs, which follows the others.
  Index dummy_;
  std::vector<Index> needs_;
  std::vector<Index> unmet_;
  std::vector<double> price_;
  std::vector<double> row_price_;
  std::vector<Index> owner_;
  std::vector<Index> free_columns_;
  double tolerance_ = 0;
  std::uint64_t rows_read_ = 0;
  std::vector<double> buffer_;

  std::vector<double> distance_;
  std::vector<double> if_settled_;
  std::vector<double> from_;
  row_kernels::Frontier frontier_{};
  std::vector<Reached> reached_;
  /// By row, its place in reached_, or kNone.
  std::vector<Index> place_;
  std::size_t scanned_ = 0;
  double now_ = 0;
  /// The least distance of an open column, or less.
  double nearest_ = 0;
  std::vector<Index> listed_;

  std::size_t words_;
  std::unique_ptr<Word[]> bits_;
  std::vector<RowCursor> cursors_;
  std::vector<Word> is_free_;
  std::vector<Word> is_unseen_;
  /// Each row of the current path, with the column that it would give up.
  std::vector<std::pair<Index, Index>> path_;
};

}  // namespace allotter::match
