#pragma once

#include "allotter/cover.hpp"
#include "io/write/document.hpp"

namespace allotter::io {

/// It refers to both arguments.
Document cover_document(const cover::Problem& problem, const cover::Result& result);

}  // namespace allotter::io
