#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "app/frontend.hpp"
#include "app/request.hpp"

namespace allotter::app {

class Session;

/// A subcommand of the program. Python and the page run the same ones.
struct Command {
  /// Whether ranks other than 0 have work.
  [[nodiscard]] bool uses_ranks(const Request& request) const;

  /// Such as "match" or "generate schedule".
  std::string name;
  std::string summary;
  std::string example;
  OptionTable options;
  /// Returns false if it ended with no valid plan.
  std::function<bool(const Command&, const Request&, Frontend&)> run = {};
  /// Makes the session of a command that solves. Empty for the others.
  std::function<std::unique_ptr<Session>(const Request&)> session = {};
};

const std::vector<Command>& all_commands();

}  // namespace allotter::app
