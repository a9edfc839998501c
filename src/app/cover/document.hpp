#pragma once

#include "allotter/cover.hpp"
#include "app/layers.hpp"

namespace allotter::app {

/// It refers to both arguments.
Document cover_document(const cover::Problem& problem, const cover::Result& result);

}  // namespace allotter::app
