#pragma once

#include <optional>
#include <string>

#include "allotter/pair_table.hpp"
#include "app/option.hpp"
#include "app/plan_reader.hpp"
#include "io/table/table.hpp"

namespace allotter::app {

/// Overrides for when detection cannot tell.
struct PairFormat {
  /// "csv", "matrix", "list", "npy", "orlib" or "dimacs".
  std::optional<std::string> format;
  /// Which names a matrix has: "both", "agents", "tasks" or "none".
  std::optional<std::string> names;
};

/// Reads any of the formats below, by its content.
PairTable read_pair_table(Source& source, const PairFormat& format = {}, std::string_view role = "");

/// "6 agents × 6 tasks, 2 forbidden pairs". Those of an array in memory are not counted, to save a pass.
std::string size_in_words(const PairTable& table, const Source& source);

inline const Titles kAgentTitles{"agent", "worker"};
inline const Titles kTaskTitles{"task", "job", "machine"};

/// If the table is a list, by `format` or by its titles, goes to its header. Otherwise it is a matrix.
bool enters_list(Table& table, std::string_view format, const PairFormat& given);
PairTable read_pair_list(Table& table);
/// Begins before the first row.
PairTable read_matrix(Rows& rows, const std::optional<std::string>& names);

PairTable read_npy(Source& source);
PairTable read_or_library(Source& source);
PairTable read_dimacs(Source& source);

/// "npy" or "csv" if the name or the first bytes tell. Otherwise the source has been started as text.
std::optional<std::string> evident_format(Source& source);

/// Reads a plan with the columns agent and task.
std::vector<Pair> read_pair_plan(Source& source, std::string_view problem, const PairTable& table);

/// The same, in order and with no repeats.
std::vector<Pair> read_pair_pins(Source& source, std::string_view problem, const PairTable& table);

/// The option that says which margins of a matrix are names.
Option names_option();

}  // namespace allotter::app
