#pragma once

#include <set>

#include "app/layers.hpp"
#include "io/roles/profile.hpp"

namespace allotter::app {

/// The tasks in a cell of several, without the brackets and quotes of a program's list.
std::vector<std::string_view> tasks_in(std::string_view cell, char separator);

/// What the lists in one column's cells are like. It refers to the rows.
struct TaskLists {
  TaskLists(const Profile& held, Body body, std::size_t column);

  char separator;
  /// Empty if no cell holds a list.
  std::set<std::string_view> items;
  bool do_recur = false;
  bool vary_in_length = false;
  /// Each list has nearly all the items.
  bool are_whole = false;
  /// Tick boxes come in the order of the form.
  bool has_several_orders = false;
};

}  // namespace allotter::app
