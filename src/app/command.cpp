#include "app/command.hpp"

#include <algorithm>

#include "app/session.hpp"

/// The problems. The folder of each defines NAME_commands().
#define ALLOTTER_PROBLEMS(X) X(match) X(teams) X(cover) X(patrol) X(schedule)

namespace allotter::app {

#define ALLOTTER_DECLARE(name) std::vector<Command> name##_commands();
ALLOTTER_PROBLEMS(ALLOTTER_DECLARE)

const std::vector<Command>& all_commands() {
  static const std::vector<Command> kCommands = [] {
    std::vector<Command> all;
#define ALLOTTER_APPEND(name) std::ranges::move(name##_commands(), std::back_inserter(all));
    ALLOTTER_PROBLEMS(ALLOTTER_APPEND)
    std::ranges::stable_sort(all, {}, [](const Command& one) { return one.name.starts_with("generate "); });
    return all;
  }();
  return kCommands;
}

bool Command::uses_ranks(const Request& request) const {
  return session && !request.has("check") && !request.has("show_input") && session(request)->spreads();
}

}  // namespace allotter::app
