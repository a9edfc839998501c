#pragma once

#include "core/pace.hpp"
#include "patrol/network.hpp"
#include "patrol/timetable.hpp"

namespace allotter::patrol {

/// The method `auto`. The record must hold a plan. It ends when that is settled, the search stalls, or the
/// pace ends.
void search(const Model& model, const Chances& chances, const Network& network, Record& record, Pace& pace);

}  // namespace allotter::patrol
