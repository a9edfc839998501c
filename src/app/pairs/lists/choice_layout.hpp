#pragma once

#include <optional>

#include "app/pairs/sheet/facts.hpp"
#include "app/pairs/sheet/matrix_header.hpp"

/// How a table of choices is told from a matrix. A row holds a person, and the tasks that they chose in
/// order, or ticked.
namespace allotter::app {

struct ChoiceColumn {
  std::size_t at;
  /// 0 for several tasks in one cell, with `separator` between them.
  Index rank;
  char separator = ';';
  /// What goes before each task's name, in a grid of tick boxes.
  std::string prefix = {};
};

struct ChoiceLayout {
  /// The last line before the answers, or 0 if there is none.
  std::size_t header_line;
  /// By column.
  std::vector<std::string> titles;
  std::vector<Profile> profiles;
  /// Empty if the user says that there are choices, and nothing shows where.
  std::vector<ChoiceColumn> columns = {};
  /// The tasks come in no order.
  bool are_ticks = false;
};

/// Nothing if the table is not one of choices.
std::optional<ChoiceLayout> find_choices(Rows& rows, const PairFormat& format);

/// An identifier, a time stamp, a remark or the like, which says nothing of any task.
bool is_about_person(std::string_view title);

}  // namespace allotter::app
