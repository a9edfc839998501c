#pragma once

#include "app/schedule/tables.hpp"

namespace allotter::app {

/// `frontier` is null unless one was asked for. The document refers to the arguments.
Document schedule_document(const ScheduleInput& input, const schedule::Result& result,
                           const std::vector<schedule::FrontierPoint>* frontier);

void draw_schedule(ValueWriter& json, const ScheduleInput& input, const schedule::Frontier& found);

}  // namespace allotter::app
