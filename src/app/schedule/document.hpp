#pragma once

#include "io/write/document.hpp"
#include "app/schedule/tables.hpp"

namespace allotter::io {

/// `frontier` is null unless one was asked for. The document refers to the arguments.
Document schedule_document(const ScheduleInput& input, const schedule::Result& result,
                           const std::vector<schedule::FrontierPoint>* frontier);

}  // namespace allotter::io
