#pragma once

#include "app/patrol/input.hpp"

namespace allotter::app {

/// It refers to both arguments.
Document patrol_document(const PatrolInput& input, const patrol::Result& result);

void draw_patrol(ValueWriter& json, const PatrolInput& input, const patrol::Plan& plan);

}  // namespace allotter::app
