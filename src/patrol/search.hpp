#pragma once

#include "core/run/pace.hpp"
#include "patrol/model/network.hpp"
#include "patrol/model/timetable.hpp"

namespace allotter::patrol {

/// The method `auto`. The record must hold a plan. It ends when that is settled, the search stalls, or the
/// pace ends.
void search(const Model& model, const Chances& chances, const Network& network, Record& record, Pace& pace);

}  // namespace allotter::patrol
