#pragma once

#include <optional>
#include <string>

namespace allotter::app {

/// The first cells of a table, for a frontend to show beside their roles. The JSON is {"sheets": [{"name",
/// "rows", "is_cut"}]}. Each row begins with its line number, and "is_cut" says that cells were left out.
std::string preview_of(const std::string& path, const std::optional<std::string>& encoding);

}  // namespace allotter::app
