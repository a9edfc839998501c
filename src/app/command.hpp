#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "app/frontend.hpp"
#include "app/request.hpp"

namespace allotter::app {

class Session;

/// What Allotter can be asked to do.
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
  /// Only for a command that solves.
  std::function<std::unique_ptr<Session>(const Request&)> session = {};
};

const std::vector<Command>& all_commands();

}  // namespace allotter::app
