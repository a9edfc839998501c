#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "io/table/rows.hpp"
#include "io/table/words.hpp"

namespace allotter::io {

/// The user's own title for this role, if the cell is it.
bool has_given_role(const Source& source, std::string_view cell, std::string_view role);

/// A table with a header. Each column gets a role or is reported as not read.
class Table {
 public:
  /// Goes to the header: the row near the top with the most of the titles `keys`. See Rows for `role`.
  Table(Source& source, std::string_view role, const Titles& keys);
  /// Stands before the first row, for a reader that must look before it knows whether there is a header.
  Table(Source& source, std::string_view role);
  void go_to_header(const Titles& keys);
  /// For a table with no header: gives its first columns these roles.
  void go_without_header(const Titles& roles);

  /// Until next() is called, these look at the header. The first of `titles` is the column's role. It is
  /// found by the user's title for that role, or else by one of `titles`, or else by a word for one of
  /// `meanings`, which is the role if none is given. The meaning "" has no words.
  std::optional<std::size_t> find(const Titles& titles, const Titles& meanings = {});
  std::size_t require(const Titles& titles, const Titles& meanings = {});
  /// Gives a column its role, and returns it.
  std::size_t take(std::size_t column, std::string_view role);
  /// The same, with a word to the user, for a column that is not known by its title.
  std::size_t take_as(std::size_t column, std::string_view role);
  /// Columns with these titles need no reading, and no word to the user.
  void pass_over(const Titles& titles);
  /// Gives the role to the first column that has neither a role nor a title.
  std::optional<std::size_t> untitled_column(std::string_view role);
  [[nodiscard]] bool has_header() const { return !titles_.empty(); }
  /// The titled columns that have no role.
  [[nodiscard]] std::vector<std::size_t> other_columns() const;
  /// No title is a number, as one would be if the header were missing.
  [[nodiscard]] bool has_worded_header() const;

  /// From now on, a row is left out if its name in this column is one to ignore, or marks totals.
  void names_rows(std::size_t column) { name_columns_.push_back(column); }

  /// Goes to the next row of data, which must be as wide as the header. Returns false at the end.
  bool next();

  Rows& rows() { return rows_; }
  [[nodiscard]] const Rows& rows() const { return rows_; }

 private:
  void report_columns();
  bool is_left_out();
  bool is_totals_row();

  Rows rows_;
  std::size_t width_ = 0;
  /// Up to the last title.
  std::size_t least_width_ = 0;
  bool has_many_titles_ = false;
  bool is_at_header_ = false;
  /// By column. Empty for one that has none yet.
  std::vector<std::string> roles_;
  std::vector<std::string> titles_;
  std::vector<std::size_t> name_columns_;
  std::size_t rows_read_ = 0;
  /// By column, over the rows read while the table is still small enough to have been typed.
  std::vector<double> sums_;
};

}  // namespace allotter::io
