#pragma once

#include <span>
#include <string>
#include <vector>

#include "io/roles/schema.hpp"

namespace allotter::io {

/// The columns of a table that got no role. Each turns out to be harmless, in doubt, or a rule that cannot be
/// read.
class Leftovers {
 public:
  void add(std::size_t column, std::string_view title) { columns_.push_back({column, std::string(title)}); }
  /// Samples the current row. The sample is of filled cells, so it reaches a column that begins far down.
  void sample(const Rows& rows);

  /// Those that have a title or a cell, as a message would name them.
  [[nodiscard]] std::vector<std::string> names() const;
  /// Throws InputError on a column that shows one of the rules, and makes the verdict depend on any other
  /// that could be a rule. `members` are the names that the problem has.
  void judge(const Source& source, std::span<const UnreadRule> rules,
             std::span<const Names* const> members) const;

 private:
  struct Column {
    std::size_t at;
    std::string title;
    std::vector<std::string> cells = {};
  };

  std::vector<Column> columns_;
};

/// The title, or else "column 3", which is how the options name a column that has none.
std::string title_or_place(std::string_view title, std::size_t column);

}  // namespace allotter::io
