#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "io/roles/profile.hpp"

/// Each table is declared as data: its roles, their usual titles, and the cells that suit them.
namespace allotter::io {

enum class Holds : std::uint8_t {
  anything,
  /// Whole numbers that count things, and so have no unit.
  counts,
  numbers,
  /// Numbers of hours, by the title or by the cells.
  hours,
  /// Dates, or the numbers of periods.
  times,
  words,
  /// Names that the problem has.
  names
};

/// One role that a column may have.
struct ColumnSpec {
  [[nodiscard]] ColumnSpec titled(Titles others) const;
  [[nodiscard]] ColumnSpec meaning(Titles others) const;
  /// Only its exact titles give this role.
  [[nodiscard]] ColumnSpec exact() const { return meaning({}); }
  [[nodiscard]] ColumnSpec hinted_by(std::string_view word) const;
  [[nodiscard]] ColumnSpec of(const Names& members) const;
  [[nodiscard]] ColumnSpec beside(std::string_view other) const;

  /// By the user's own title for the role, by an exact title, or by a word for one of its meanings.
  [[nodiscard]] bool is_titled_by(const Source& source, std::string_view title) const;

  /// Its usual title, and its name in the option `columns`.
  std::string_view role;
  Holds holds = Holds::anything;
  /// Exact titles, in order of preference. The first is the role.
  Titles titles = {role};
  /// A title with one of these meanings gives the role if the cells suit it.
  Titles meanings = {role};
  /// So does a title that mentions this, if no other does.
  std::string_view hint = {};
  /// A column whose cells are mostly these names has the role, whatever its title.
  const Names* names = nullptr;
  /// The role exists only if this other one is found.
  std::string_view companion = {};
};

/// A rule that a table may state, but that cannot be read. A column that shows it is refused.
struct UnreadRule {
  /// What its title mentions. Empty for any title.
  std::string_view hint;
  Holds holds;
  /// It follows "seems to give".
  std::string_view what;
};

struct Schema {
  std::vector<ColumnSpec> columns = {};
  /// Columns with these titles need no reading, and no word to the user.
  Titles not_needed = {};
  std::vector<UnreadRule> unread_rules = {};
  /// A header alone means that there is nothing to say.
  bool may_be_empty = false;
  /// False for a table whose other columns bear on nothing, such as a plan.
  bool may_hold_rules = true;
};

/// Whether the cell is the user's own title for this role.
bool has_given_role(const Source& source, std::string_view cell, std::string_view role);

/// Whether a column's cells suit the type. Empty ones suit any but `hours` and `names`.
bool suits(Holds holds, std::string_view title, const Profile& profile);

/// The title has a unit, or speaks of a weight, a price or the like.
bool is_no_count(std::string_view title);

/// Throws InputError if a column that is about to be read as counts has a unit, unless the user gave it the
/// role.
void require_no_unit(const Source& source, const std::string& place, std::string_view title,
                     const ColumnSpec& spec);

}  // namespace allotter::io
