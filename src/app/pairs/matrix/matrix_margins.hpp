#pragma once

#include "app/pairs/sheet/name_columns.hpp"

namespace allotter::app {

/// Which margins of a matrix are names.
struct Layout {
  bool top;
  bool left;
};

/// What the cells between the margins are like.
struct Interior {
  double least;
  double greatest;
  bool has_fractions;
  bool has_empty_cells;
  bool has_quoted_cells;
};

/// Both margins begin with the corner. `interior` is called only where the margins leave doubt.
Layout detect_layout(const Source& source, std::span<const Margin> top, std::span<const Margin> left,
                     const std::function<Interior()>& interior);

}  // namespace allotter::app
