#pragma once

#include "allotter/teams.hpp"
#include "app/layers.hpp"

namespace allotter::app {

/// It refers to its arguments. `paper` is present for the method dsa.
Document teams_document(const teams::Problem& problem, const teams::Result& result,
                        const std::optional<teams::Settings>& paper);

}  // namespace allotter::app
