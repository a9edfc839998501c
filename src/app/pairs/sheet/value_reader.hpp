#pragma once

#include <map>
#include <string>

#include "app/layers.hpp"
#include "io/roles/notation.hpp"
#include "io/roles/profile.hpp"

namespace allotter::app {

/// How a table writes the values of its pairs.
struct Notation {
  /// Marks are ticks, yes and no, or the words of the option `values`. Times have colons.
  enum class Kind : std::uint8_t { numbers, marks, times };

  Kind kind = Kind::numbers;
  /// Of all the columns of values together.
  Profile sample = {};
};

/// For one column of values.
Notation notation_of(const Profile& values);

/// Throws InputError, which asks what each of these words is worth.
[[noreturn]] void refuse_words(const Source& source, const std::string& place,
                               const std::vector<std::string>& words);

class ValueReader {
 public:
  explicit ValueReader(const Rows& rows, const Notation& notation = {});

  /// Plain digits mean what they say.
  [[nodiscard]] bool takes_numbers_as_written() const { return takes_numbers_as_written_; }
  /// A cell that is no value comes back as a word. So does a plain number that may be in another unit.
  Cell read(const Row& row, std::size_t column) {
    const Cell cell = rows_.value(row, column);
    return cell.kind != Cell::Kind::word && takes_numbers_as_written_ ? cell : read_other(row, column, cell);
  }
  /// For the current row: a value or a forbidden pair. Anything else is an error at its place.
  Cell data_cell(std::size_t column);
  /// Whether a cell so far was one such as "2nd".
  [[nodiscard]] bool has_met_ranks() const { return has_met_ranks_; }

 private:
  Cell read_other(const Row& row, std::size_t column, const Cell& plain);
  Cell read_time(const ClockTime& time, const Row& row, std::size_t column);
  Cell meaning_of(const Row& row, std::size_t column);

  const Rows& rows_;
  Notation::Kind kind_;
  std::optional<Unit> unit_;
  bool is_x_a_tick_;
  /// A number with no unit is in that of the other cells, since they have only one.
  bool has_one_unit_;
  /// Beside times such as 1:02:00, 58:10 is minutes and seconds.
  bool are_short_times_minutes_;
  /// The first rows showed how times of two parts compare with those of three.
  bool has_compared_times_;
  /// Whether a time of two parts has come, and one of three.
  std::array<bool, 2> has_met_time_{};
  bool takes_numbers_as_written_;
  bool has_met_ranks_ = false;
  /// The few words that a table repeats.
  std::map<std::string, Cell, std::less<>> known_;
};

/// Why a cell is no value, and what to do about it.
std::string why_no_value(std::string_view text, const Cell& cell);

}  // namespace allotter::app
