#pragma once

#include <fmt/format.h>

#include <algorithm>

#include "core/text.hpp"
#include "io/rows.hpp"

namespace allotter::io {

/// Delimited text with a header. Columns are found by title, in any case and order.
class Table {
 public:
  using Titles = std::initializer_list<std::string_view>;

  /// Reads the header.
  explicit Table(Source& source) : rows_(source, delimiter_of(source)) {
    if (!rows_.next()) source.fail("line 1", "the file is empty");
    width_ = rows_.cells().size();
  }

  /// Until next() is called, these two look at the header. Titles are in lower case, the usual one first.
  [[nodiscard]] std::optional<std::size_t> find(Titles titles) const { return rows_.find_title(titles); }
  [[nodiscard]] std::size_t require(Titles titles) const {
    if (const auto column = find(titles)) return *column;
    rows_.fail(fmt::format("the header has no column {}", quote(*titles.begin())));
  }

  /// Goes to the next row that is not empty, which must be as wide as the header. Returns false at the end.
  bool next() {
    while (rows_.next()) {
      if (std::ranges::all_of(rows_.cells(), &std::string_view::empty)) continue;
      rows_.require_width(width_);
      return true;
    }
    return false;
  }

  Rows& rows() { return rows_; }
  [[nodiscard]] const Rows& rows() const { return rows_; }

 private:
  static char delimiter_of(Source& source) {
    source.start_text();
    return detect_delimiter(source.peek(std::size_t{1} << 16));
  }

  Rows rows_;
  std::size_t width_ = 0;
};

}  // namespace allotter::io
