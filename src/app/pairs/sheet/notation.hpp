#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>

#include "app/layers.hpp"
#include "io/table/rows.hpp"

/// The ways in which people write the value of a pair.
namespace allotter::app {

/// Marks are ticks, or yes and no. Times are h:mm.
enum class Notation : std::uint8_t { numbers, marks, times };

/// The rank in a title such as "2nd choice", "Preference 2" or "2지망".
std::optional<Index> rank_in_title(std::string_view title);

/// What the first rows hold in one column.
struct Contents {
  Contents() = default;
  Contents(std::span<const Row* const> body, std::size_t column);

  /// Words, and nothing that is a value.
  [[nodiscard]] bool is_text() const { return texts > 0 && words == filled; }
  [[nodiscard]] bool is_dates() const { return dates > 0 && dates == filled; }
  [[nodiscard]] bool is_marks() const { return marks > 0 && numbers + texts + times + dates == 0; }

  std::size_t filled = 0;
  /// Ranks such as "1st" count too.
  std::size_t numbers = 0;
  std::size_t wholes = 0;
  /// Numbers with a currency or a per cent sign.
  std::size_t with_unit = 0;
  /// All that are neither numbers nor plainly forbidden.
  std::size_t words = 0;
  /// The words that are no attempt at a value.
  std::size_t texts = 0;
  std::size_t dates = 0;
  std::size_t times = 0;
  /// Yes or no; yes alone; and x.
  std::size_t marks = 0;
  std::size_t ticks = 0;
  std::size_t crosses = 0;
  bool is_distinct = true;
  /// 1, 2, 3 or the like, in two rows or more.
  bool is_sequence = false;
};

/// A number, a rank, a time or a mark.
bool may_be_value(std::string_view cell);

class ValueReader {
 public:
  explicit ValueReader(const Rows& rows, Notation notation = Notation::numbers);

  /// A cell that is no value comes back as a word. So does a plain number among marks or times.
  Cell read(const Row& row, std::size_t column) {
    const Cell cell = rows_.value(row, column);
    return cell.kind != Cell::Kind::word && notation_ == Notation::numbers
               ? cell
               : read_other(row.cells[column], cell);
  }
  /// For the current row: a value or a forbidden pair. Anything else is an error at its place.
  Cell data_cell(std::size_t column);
  /// Whether a cell so far was one such as "2nd".
  [[nodiscard]] bool has_met_ranks() const;

 private:
  Cell read_other(std::string_view text, const Cell& plain);
  [[nodiscard]] Cell meaning_of(std::string_view text) const;

  const Rows& rows_;
  Notation notation_;
  bool is_x_a_tick_;
  /// The few words that a table repeats.
  std::map<std::string, Cell, std::less<>> known_;
};

}  // namespace allotter::app
