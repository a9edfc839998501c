#pragma once

#include "allotter/cover.hpp"
#include "app/pairs/readers.hpp"
#include "io/table/table.hpp"

namespace allotter::app {

/// Reads a pair table of chances, a list of ranges or scenarios, or a file of Andersen's or Sonuc's.
cover::Problem read_cover(Source& source, const PairFormat& format);

/// Lists with the titles agent and task, and low and high, or scenario and probability.
cover::Ranges read_ranges(Table& table);
cover::Scenarios read_scenarios(Table& table);

}  // namespace allotter::app
