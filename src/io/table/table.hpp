#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "io/table/rows.hpp"

namespace allotter::io {

/// A table with a header. Columns are found by title, in any case and order.
class Table {
 public:
  /// Goes to the header: the row near the top with the most of the titles `keys`. See Rows for `role`.
  Table(Source& source, std::string_view role, const Titles& keys);
  /// Stands before the first row, for a reader that must look before it knows whether there is a header.
  Table(Source& source, std::string_view role);
  void go_to_header(const Titles& keys);

  /// Until next() is called, these look at the header.
  std::optional<std::size_t> find(const Titles& titles);
  std::size_t require(const Titles& titles);
  /// Counts a column as asked for, and returns it.
  std::size_t take(std::size_t column) {
    is_asked_for_[column] = true;
    return column;
  }
  /// The same, with a word to the user, for a column that is known by its position alone.
  std::size_t take_as(std::size_t column, std::string_view role);
  /// The titled columns that were not asked for.
  [[nodiscard]] std::vector<std::size_t> other_columns() const;
  /// Tells the user of those, since one may be mistyped.
  void note_other_columns(std::string_view remedy = "") const;
  /// No title is a number, as one would be if the header were missing.
  [[nodiscard]] bool has_worded_header() const;

  /// From now on, a row is checked for being totals by its name in this column.
  void watch_for_totals(std::size_t column) { name_columns_.push_back(column); }

  /// Goes to the next row of data, which must be as wide as the header. Returns false at the end.
  bool next();

  Rows& rows() { return rows_; }
  [[nodiscard]] const Rows& rows() const { return rows_; }

 private:
  bool is_totals_row();

  Rows rows_;
  std::size_t width_ = 0;
  /// Up to the last title.
  std::size_t least_width_ = 0;
  bool has_many_titles_ = false;
  std::vector<bool> is_asked_for_;
  std::vector<std::size_t> name_columns_;
  std::size_t rows_read_ = 0;
  /// By column, over the rows read while the table is still small enough to have been typed.
  std::vector<double> sums_;
};

}  // namespace allotter::io
