#pragma once

#include <fmt/format.h>

#include <algorithm>

#include "app/pairs/matrix/matrix_shape.hpp"

namespace allotter::app {

/// Gives each column of a matrix its role in a MatrixShape, by its title and its profile.
class ColumnSorter {
 public:
  ColumnSorter(const Rows& rows, const PairFormat& format, std::vector<const Row*> body, MatrixShape& shape);
  /// For a first row that may be values: all columns are read.
  void take_all(std::vector<std::size_t> columns);
  void sort_out(std::vector<std::size_t> columns);

 private:
  /// A scale in words has no more steps than this. A column with more is free text.
  static constexpr std::size_t kLongestScale = 7;
  [[nodiscard]] std::string called(std::size_t at) const {
    return titles_[at].empty() ? fmt::format("column {}", at + 1) : quote(titles_[at]);
  }
  [[nodiscard]] std::string title_or_place(std::size_t at) const {
    return io::title_or_place(titles_[at], at);
  }
  [[nodiscard]] bool is_kept(std::size_t at) const {
    return source_.understanding().keep.has(title_or_place(at));
  }
  [[nodiscard]] bool is_blank(std::size_t at) const {
    return titles_[at].empty() && profiles_[at].filled == 0;
  }
  [[nodiscard]] bool is_fact(std::size_t at) const {
    return std::ranges::any_of(format_.facts,
                               [&](const FactKind& kind) { return kind.titles_line(source_, titles_[at]); });
  }

  [[nodiscard]] bool is_ignored(std::size_t at) const;
  bool leave_out(std::size_t at, std::string_view role);
  /// The first column repeats a few numbers, as most of the others do, so it holds values too.
  [[nodiscard]] bool has_no_names(const std::vector<std::size_t>& columns) const;
  /// Past an empty column, a block that begins with names of its own or has a missing title is another table.
  void drop_side_block(std::vector<std::size_t>& columns);
  bool takes_label(std::size_t at);
  bool is_aside(std::size_t at);
  /// A form's grid titles its columns "Question [Task]" or "Question - Task". Its other questions are no
  /// tasks.
  void keep_grid(std::vector<std::size_t>& columns);

  // In value_columns.cpp.

  /// A column that shares its words with another, or mixes them with yes and no, rates the pairs in words.
  void require_worths(const std::vector<std::size_t>& columns) const;
  /// Where most columns say yes or no, one of numbers or of times is about the agent. One of 1 and 0 may not
  /// be.
  void drop_figures_among_marks(std::vector<std::size_t>& columns);
  void choose_notation(const std::vector<std::size_t>& columns);
  bool holds_no_values(std::size_t at);
  void require_one_unit_in_titles(const std::vector<std::size_t>& columns) const;
  /// Where a form asks for ranks, 0 is often what a task gets that was not ranked.
  void require_ranks_from_one(const std::vector<std::size_t>& columns) const;
  /// One column of money or percentages among plain numbers, or the reverse, measures something else.
  void require_one_unit(const std::vector<std::size_t>& columns) const;
  /// A column of numbers among the names and other text, apart from all the rest, is likely about the agent.
  void require_one_block(std::vector<std::size_t> columns) const;
  /// One column of numbers, beside names that repeat, is more likely the value of a pair than the only task.
  void require_no_list(const std::vector<std::size_t>& columns) const;

  const Rows& rows_;
  const Source& source_;
  const PairFormat& format_;
  MatrixShape& shape_;
  std::vector<std::string>& titles_;
  /// Whom the columns of values stand for.
  Side side_;
  std::vector<Profile> profiles_;
  std::vector<std::string> left_out_;
  bool has_dropped_numbers_ = false;
};

}  // namespace allotter::app
