#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/table/row_reader.hpp"

namespace allotter::io {

/// A row from 1 and a column from 0.
using Address = std::pair<std::size_t, std::size_t>;

/// The filled cells of a sheet, by row and then by column, as text.
struct SheetCells {
  struct Stored {
    /// In the texts, or among the shared strings.
    std::uint32_t begin;
    std::uint32_t size;
    std::uint32_t row;
    std::uint16_t column;
    std::uint8_t indent;
    bool is_typed : 1;
    bool is_shared : 1;
    bool is_summary : 1;
    /// A time such as 00:01:30.4, in a format with no hours.
    bool is_lap : 1;
    /// A time such as 01:30, which the texts follow with ":00".
    bool may_add_seconds : 1;
  };

  /// A range of merged cells whose first one is filled.
  struct Merge {
    std::size_t cell;
    Address last;
  };

  [[nodiscard]] std::string_view text_of(const Stored& cell) const {
    return cell.is_shared ? strings[cell.begin] : std::string_view(texts).substr(cell.begin, cell.size);
  }
  /// Counts a text that a row will show, and throws if the cells come to average too much. One shared string
  /// or merged text could otherwise unpack without limit.
  void count_shown(std::size_t size, Address at, const Source& source);

  /// The workbook's shared strings.
  const std::vector<std::string>& strings;
  std::vector<Stored> cells = {};
  std::string texts = {};
  std::vector<Merge> merges = {};
  /// One for each row that has a cell.
  std::vector<std::uint8_t> outline_levels = {};
  std::size_t width = 0;
  std::uint64_t shown_bytes = 0;
};

/// The rows, all equally wide. Under the header, merged text stands in each row that it spans.
std::unique_ptr<RowReader> rows_of_cells(SheetCells sheet, const Source& source);

}  // namespace allotter::io
