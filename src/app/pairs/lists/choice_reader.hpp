#pragma once

#include "app/pairs/sheet/facts.hpp"

namespace allotter::app {

/// Begins before the first row. Gives nothing if the table is not one of choices.
std::optional<PairSheet> read_choices(Rows& rows, const PairFormat& format);

}  // namespace allotter::app
