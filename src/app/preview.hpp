#pragma once

#include <optional>
#include <string>

namespace allotter::app {

/// The first cells of a table, for a frontend to show beside their roles. It is JSON: `sheets` has each
/// one's `name`, whether it `is_cut` short, and its `rows`, which begin with their number in the file.
std::string preview_of(const std::string& path, const std::optional<std::string>& encoding);

}  // namespace allotter::app
