#pragma once

#include <deque>
#include <string>
#include <vector>

#include "app/pairs/sheet/value_reader.hpp"

namespace allotter::app {

/// A copy of the rows that lie ahead, since the look ahead does not outlive a step. Blank rows are left out.
struct Head {
  explicit Head(Rows& ahead);
  Head(const Head&) = delete;
  Head& operator=(const Head&) = delete;

  std::vector<const Row*> rows;

 private:
  std::deque<std::string> texts_;
  std::deque<Row> copies_;
};

struct MatrixHeader {
  /// The positions in the head of the matrix's first row, past any captions, and of the row under its header.
  std::size_t top = 0;
  std::size_t body = 1;
  /// The first row is plainly one of titles.
  bool is_worded = false;
  /// By column, the cells of the first row, or the titles that two rows give together.
  std::vector<std::string> titles = {};
};

MatrixHeader find_header(const Source& source, const Head& head);

}  // namespace allotter::app
