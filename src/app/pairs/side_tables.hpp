#pragma once

#include "app/inputs.hpp"
#include "app/pairs/sheet/facts.hpp"

namespace allotter::app {

/// Adds the facts of the tables that the options `agents` and `tasks` name. For an option that is not given,
/// it takes any sheet of the problem's workbook that lists those members with such a fact.
void read_side_tables(const Inputs& inputs, Source& problem, const std::vector<FactKind>& kinds,
                      PairSheet& sheet);

}  // namespace allotter::app
