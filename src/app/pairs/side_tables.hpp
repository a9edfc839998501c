#pragma once

#include <string>
#include <vector>

#include "allotter/pair_table.hpp"
#include "app/layers.hpp"

/// Tables that give each agent or task of a pair table one more fact, by name.
namespace allotter::app {

enum class Side : bool { agents, tasks };

/// Whole numbers up to `most` in the column `title`. A member that is left out has 1.
std::vector<Index> read_counts(Source& source, const PairTable& table, Side side, std::string_view title,
                               Index most);

/// The column "value". Every task must be listed.
std::vector<double> read_task_values(Source& source, const PairTable& table);

/// The column "group". Every agent must be listed.
std::vector<std::string> read_groups(Source& source, const PairTable& table);

}  // namespace allotter::app
