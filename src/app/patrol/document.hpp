#pragma once

#include "app/patrol/input.hpp"

namespace allotter::app {

/// It refers to both arguments.
Document patrol_document(const PatrolInput& input, const patrol::Result& result);

}  // namespace allotter::app
