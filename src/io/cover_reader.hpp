#pragma once

#include "allotter/cover.hpp"
#include "io/pair_readers.hpp"
#include "io/table.hpp"

namespace allotter::io {

/// Reads a pair table of chances, a list of ranges or scenarios, or a file of Andersen's or Sonuc's.
cover::Problem read_cover(Source& source, const PairFormat& format);

/// Lists with the titles agent and task, and low and high, or scenario and probability.
cover::Ranges read_ranges(Table& table);
cover::Scenarios read_scenarios(Table& table);

/// A table with the titles task and value. It must list every task.
std::vector<double> read_task_values(Source& source, const PairTable& table);
/// A table with the titles agent and count. An agent that it leaves out has one copy.
std::vector<Index> read_agent_counts(Source& source, const PairTable& table);

}  // namespace allotter::io
