#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "app/layers.hpp"

/// The first row and column of a matrix, which may be names or values.
namespace allotter::app {

struct Margin {
  std::string text;
  std::size_t line;
  std::size_t column;
  bool is_typed = false;
  /// The rest of its row or column is empty too.
  bool is_line_empty = true;
};

using Margins = std::span<const Margin>;

struct Layout {
  bool task_names;
  bool agent_names;
};

/// Both margins begin with the corner. `names` is what the user said: "both", "agents", "tasks" or "none".
Layout layout_of(const Source& source, Margins top, Margins left, const std::optional<std::string>& names);

/// The chosen cells, which must be neither empty nor repeated.
std::vector<std::string> names_of(const Source& source, Margins cells, const std::vector<std::size_t>& chosen,
                                  std::string_view kind);

}  // namespace allotter::app
