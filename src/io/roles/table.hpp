#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "io/roles/leftovers.hpp"
#include "io/roles/schema.hpp"
#include "io/table/words.hpp"

/// Which column is what. A sample of each column gives its profile (profile.hpp). Table matches the profiles
/// and the titles to a declared schema (schema.hpp), and accounts for every column that is left
/// (leftovers.hpp). The cost is that of the sample, whatever the length of the table.
namespace allotter::io {

/// A table with a header. Each column gets a role or is reported as not read.
class Table {
 public:
  /// Goes to the header and gives the columns their roles. See Rows for `sheet`.
  Table(Source& source, std::string_view sheet, const Schema& schema);
  /// Stands before the first row, for a reader that must look before it knows what kind of table this is.
  Table(Source& source, std::string_view sheet);
  /// The header is the row near the top with the most titles of these specs.
  void go_to_header(const std::vector<ColumnSpec>& specs);
  /// For a table with no header: gives its first columns these roles.
  void go_without_header(const Titles& roles);

  /// These are for use at the header. The first gives each spec to a column that has no role yet, if one
  /// suits it: by the user's title, an exact title, a title's meaning, its cells, or a hint in its title, in
  /// that order.
  void match(const Schema& schema);
  /// Whether some title would give this role.
  [[nodiscard]] bool offers(const ColumnSpec& spec) const;
  /// In a table of two columns, those that are left take the roles that are left, in order. A title that
  /// means something else is an error.
  void match_by_place(const std::vector<ColumnSpec>& specs);
  /// Gives a column its role, and returns it.
  std::size_t take(std::size_t column, std::string_view role);
  /// The same, with a word to the user, for a column that is not known by its title.
  std::size_t take_as(std::size_t column, std::string_view role);
  /// Columns with these titles need no reading, and no word to the user.
  void pass_over(const Titles& titles);

  /// The first column with this role. The second throws InputError if there is none.
  [[nodiscard]] std::optional<std::size_t> column(std::string_view role) const;
  [[nodiscard]] std::size_t require(std::string_view role) const;
  [[nodiscard]] std::vector<std::size_t> columns(std::string_view role) const;
  /// The titled columns that have no role.
  [[nodiscard]] std::vector<std::size_t> other_columns() const { return columns(""); }
  [[nodiscard]] const std::vector<std::string>& titles() const { return titles_; }
  [[nodiscard]] const std::vector<Profile>& profiles() const { return profiles_; }
  [[nodiscard]] bool has_header() const { return !titles_.empty(); }
  /// No title is a number, as one would be if the header were missing.
  [[nodiscard]] bool has_worded_header() const;

  /// A column that is left over and holds these names could be a rule. They are looked at after the last row.
  void refers_to(const Names& names) { members_.push_back(&names); }
  /// From now on, a row is left out if its name in this column is one to ignore, or marks totals.
  void names_rows(std::size_t column) { name_columns_.push_back(column); }

  /// Goes to the next row of data, which must be as wide as the header. Returns false at the end, once
  /// it has accounted for the columns with no role.
  bool next();

  Rows& rows() { return rows_; }
  [[nodiscard]] const Rows& rows() const { return rows_; }

 private:
  [[nodiscard]] bool is_free(std::size_t column, const ColumnSpec& spec) const;
  void match_by_title(const ColumnSpec& spec);
  void match_by_meaning(const ColumnSpec& spec);
  void match_by_cells(const ColumnSpec& spec);
  void match_by_hint(const ColumnSpec& spec);
  /// The last resort, after which a cell's own error says what is wrong.
  void match_despite_cells(const ColumnSpec& spec);
  void leave_header();
  bool next_row();
  void finish();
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
  std::vector<Profile> profiles_;
  std::size_t header_line_ = 0;
  bool may_be_empty_ = false;
  bool may_hold_rules_ = true;
  bool has_rows_ = false;
  std::vector<UnreadRule> unread_rules_;
  std::vector<const Names*> members_;
  Leftovers leftovers_;
  std::vector<std::size_t> name_columns_;
  std::size_t rows_read_ = 0;
  /// By column, over the rows read while the table is still small enough to have been typed.
  std::vector<double> sums_;
};

}  // namespace allotter::io
