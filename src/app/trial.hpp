#pragma once

#include <optional>
#include <string>
#include <vector>

#include "app/command.hpp"

/// Reading a request without solving it, so that a frontend can ask the readers what a table is.
namespace allotter::app {

struct Trial {
  /// A few words on what was read.
  std::string read;
  std::optional<std::string> refusal;
  /// With the role of each row and column, as far as the reading came.
  Understanding understood;
};

/// The request must have its `file`.
Trial try_reading(const Command& command, Request request);

bool takes_table(const Option& option);

struct Uses {
  /// A single option is the table's evident use. There are none if no reader understands even its header.
  std::vector<std::string> options;
  /// With them, nothing is refused and all of the table is read.
  bool fit = false;
};

/// Of the options that the request leaves free, those as which the table at `path` reads best: with no
/// refusal, then with least unread, and then with fewest guesses.
Uses likely_uses(const Command& command, const Request& request, const std::string& path);

}  // namespace allotter::app
