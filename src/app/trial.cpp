#include "app/trial.hpp"

#include <algorithm>
#include <map>
#include <tuple>

#include "allotter/error.hpp"
#include "app/session.hpp"

namespace allotter::app {

Trial try_reading(const Command& command, Request request) {
  if (!request.has("file")) throw InputError("no input file; for example: " + command.example);
  request.set("show_input", "1");
  Inputs inputs(request);
  Trial trial;
  try {
    const auto session = command.session(request);
    const auto source = inputs.open("file");
    trial.read = session->read_problem(*source, inputs);
    if (const auto pins = inputs.open("pin", true)) session->read_plan(*pins, Session::PlanRole::pins);
    if (const auto plan = inputs.open(request.has("check") ? "check" : "start", true))
      session->read_plan(*plan, Session::PlanRole::plan);
    inputs.finish();
  } catch (const InputError& error) {
    trial.refusal = error.what();
  }
  trial.understood = std::move(inputs.understanding());
  return trial;
}

bool takes_table(const Option& option) {
  return option.kind == Option::Kind::table || option.value_name.ends_with("|FILE");
}

Uses likely_uses(const Command& command, const Request& request, const std::string& path) {
  const bool has_plan = request.has("check") || request.has("start");
  std::map<std::tuple<bool, std::ptrdiff_t, std::size_t>, std::vector<std::string>> by_faults;
  for (const Option& option : command.options) {
    if (!takes_table(option) || request.has(option.name) ||
        (has_plan && (option.name == "check" || option.name == "start")))
      continue;
    Request tried = request;
    tried.set(option.name, path);
    const Trial trial = try_reading(command, tried);
    const std::vector<Role>& roles = trial.understood.roles;
    // A table with one wrong name in it still has its use, and the user should see that name.
    if (trial.refusal && std::ranges::count(roles, path, &Role::file) == 0) continue;
    const auto unread = std::ranges::count_if(
        roles, [&](const Role& one) { return one.file == path && one.role.ends_with("not read"); });
    by_faults[{trial.refusal.has_value(), unread, trial.understood.notes.pending().size()}].push_back(
        option.name);
  }
  if (by_faults.empty()) return {};
  const auto& [faults, options] = *by_faults.begin();
  return {options, !std::get<0>(faults) && std::get<1>(faults) == 0};
}

}  // namespace allotter::app
