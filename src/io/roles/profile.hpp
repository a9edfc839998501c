#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "io/table/names.hpp"
#include "io/table/quantity.hpp"
#include "io/table/rows.hpp"

namespace allotter::io {

using Body = std::span<const Row* const>;

/// The empty text, past the end of a short row.
inline std::string_view cell_at(const Row& row, std::size_t column) {
  return column < row.cells.size() ? row.cells[column] : "";
}

/// The rows ahead that have two cells or more. They are valid until the next row is read.
std::vector<const Row*> full_rows_ahead(Rows& rows);

/// What a sample of one column's cells holds.
struct Profile {
  Profile() = default;
  Profile(const Source& source, std::span<const std::string_view> sample);
  Profile(const Source& source, Body body, std::size_t column);

  /// Adds the counts and the unit of another column.
  Profile& operator+=(const Profile& other);

  /// Words, and nothing that is a value.
  [[nodiscard]] bool is_text() const { return texts > 0 && words == filled && given == 0; }
  [[nodiscard]] bool is_dates() const { return dates > 0 && dates == filled; }
  [[nodiscard]] bool is_marks() const { return marks > 0 && numbers + texts + times + dates == 0; }
  [[nodiscard]] bool is_distinct() const { return different == filled; }
  [[nodiscard]] bool has_values() const { return numbers + times + marks + given > 0; }
  /// How many of the different cells are one of these names, or a list of them.
  [[nodiscard]] std::size_t names_among(const Names& names, const Source& source) const;

  std::size_t filled = 0;
  std::size_t different = 0;
  /// Ranks such as "1st" and quantities such as "20 min" count too.
  std::size_t numbers = 0;
  std::size_t wholes = 0;
  /// Numbers with a unit, a currency or a per cent sign.
  std::size_t with_unit = 0;
  /// All that are neither numbers nor plainly forbidden.
  std::size_t words = 0;
  /// The words that are no attempt at a value, and those to which the option `values` gives one.
  std::size_t texts = 0;
  std::size_t given = 0;
  std::size_t dates = 0;
  /// Such as "N/A" and "-".
  std::size_t missing = 0;
  /// Yes or no; yes alone; and x.
  std::size_t marks = 0;
  std::size_t ticks = 0;
  std::size_t crosses = 0;
  /// Times with colons; those that are surely minutes and seconds; and those of three parts.
  std::size_t times = 0;
  std::size_t laps = 0;
  std::size_t long_times = 0;
  /// The sum in sixtieths of the times of two parts, and of those of three.
  std::array<double, 2> time_sums{};
  /// The smallest unit of its quantities, and whether they have several.
  std::optional<Unit> unit;
  bool has_mixed_units = false;
  /// 1, 2, 3 or the like, in two rows or more.
  bool is_sequence = false;
  /// Each different cell that is filled, in order of first appearance.
  std::vector<std::string> cells;

 private:
  void count(const Source& source, std::string_view cell);
  void count_word(const Source& source, std::string_view cell);
  void add_unit(const Unit& other);
};

/// By column.
std::vector<Profile> profiles_of(const Source& source, Body body, std::size_t width);

}  // namespace allotter::io
