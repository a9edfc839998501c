#pragma once

#include "allotter/teams.hpp"
#include "io/write/document.hpp"

namespace allotter::io {

/// It refers to its arguments. `paper` is present for the method dsa.
Document teams_document(const teams::Problem& problem, const teams::Result& result,
                        const std::optional<teams::Settings>& paper);

}  // namespace allotter::io
