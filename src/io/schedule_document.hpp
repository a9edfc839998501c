#pragma once

#include "io/document.hpp"
#include "io/schedule_tables.hpp"

namespace allotter::io {

/// `frontier` is null unless one was asked for. The document refers to the arguments.
Document schedule_document(const ScheduleInput& input, const schedule::Result& result,
                           const std::vector<schedule::FrontierPoint>* frontier);

}  // namespace allotter::io
