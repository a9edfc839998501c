#pragma once

#include <algorithm>

#include "allotter/error.hpp"
#include "app/command.hpp"
#include "app/session.hpp"

namespace allotter::app {

/// The options that every problem takes.
const OptionTable& solving_options();

/// One run from request to outputs: the deadline, reading, progress, saving and the report.
bool run_session(const Command& command, const Request& request, Frontend& frontend);

/// Completes a command that has only its words and its own options.
template <std::derived_from<Session> OwnSession>
Command solving(Command command) {
  // The problem's file is the first positional argument, whoever declares it.
  command.options = command.options + solving_options();
  std::ranges::stable_sort(command.options, {}, [](const Option& option) { return option.name != "file"; });
  command.run = run_session;
  command.session = [](const Request& request) { return std::make_unique<OwnSession>(request); };
  return command;
}

}  // namespace allotter::app
