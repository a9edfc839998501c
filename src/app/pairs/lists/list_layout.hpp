#pragma once

#include "app/pairs/sheet/facts.hpp"
#include "io/roles/table.hpp"

/// How a list of pairs is told from a matrix: by two columns of names, of which no pair comes twice.
namespace allotter::app {

inline const ColumnSpec kAgentColumn = ColumnSpec{"agent"}.titled({"worker"});
inline const ColumnSpec kTaskColumn = ColumnSpec{"task"}.titled({"job", "machine"});
inline constexpr std::string_view kPartOfTask = "part of the task's name";

/// If the table is a list, by its format, its titles or its cells, goes to its header and gives the columns
/// of the agents and the tasks their roles. Otherwise it is a matrix, and stays where it is.
bool enters_list(Table& table, const PairFormat& format);

/// Remarks, dates, and numbers of rows or of records: neither a name nor a value, in a list with more
/// columns.
bool is_beside_pair(std::string_view title, const Profile& held);

}  // namespace allotter::app
