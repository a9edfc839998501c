#pragma once

#include "allotter/cover.hpp"
#include "app/pairs/readers.hpp"
#include "io/roles/table.hpp"

namespace allotter::app {

/// Reads a pair table of chances, a list of ranges or scenarios, or a file of Andersen's or Sonuc's.
/// `facts` gets those that stand in the same table.
cover::Problem read_cover(Source& source, const PairFormat& format, Facts& facts);

/// Lists with the titles agent and task, and low and high, or scenario and probability.
cover::Ranges read_ranges(Table& table, const PairFormat& format, Facts& facts);
cover::Scenarios read_scenarios(Table& table, const PairFormat& format, Facts& facts);

}  // namespace allotter::app
