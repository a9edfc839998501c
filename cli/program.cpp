#include "program.hpp"

#include <fmt/format.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <deque>
#include <sstream>

#include "allotter/error.hpp"
#include "app/command.hpp"
#include "core/base/text.hpp"
#include "core/numbers/vector_target.hpp"
#include "terminal.hpp"

namespace allotter::cli {
namespace {

void declare(CLI::App& parser, const app::Option& option, app::Request& request) {
  const std::string help = app::spelled(option.help, flag_spelling);
  for (const std::string& flags : words_of(option.flags.empty() ? flag_spelling(option, "") : option.flags)) {
    if (option.kind == app::Option::Kind::toggle) {
      parser.add_flag_function(
          flags, [&](std::int64_t count) { request.set(option.name, count > 0 ? "1" : "0"); }, help);
    } else {
      parser
          .add_option_function<std::string>(
              flags, [&](const std::string& text) { request.set(option.name, text); }, help)
          ->type_name(flags.starts_with('-') ? option.value_name : "");
    }
  }
}

/// A "did you mean" for the first argument that looks like a misspelt command or option.
std::string hint_for(const CLI::App& app, const std::vector<std::string>& arguments) {
  const CLI::App* command = &app;
  for (const std::string& argument : arguments) {
    const std::string word = argument.substr(0, argument.find('='));
    std::vector<std::string> known;
    for (const CLI::Option* option : command->get_options()) {
      for (const std::string& name : option->get_lnames()) known.push_back("--" + name);
    }
    const std::vector<const CLI::App*> children = command->get_subcommands({});
    for (const CLI::App* child : children) known.push_back(child->get_name());
    const auto child = std::ranges::find(children, word, &CLI::App::get_name);
    if (child != children.end()) command = *child;
    if (std::ranges::count(known, word) > 0 || (children.empty() && !word.starts_with("--"))) continue;
    if (std::string hint = did_you_mean(word, known); !hint.empty()) return hint;
  }
  return "; see --help";
}

int run(std::vector<std::string> arguments, Terminal& terminal) {
  CLI::App program("Allotter: who does what, where and when, with a proof of how good the plan is.",
                   "allotter");
  program.set_version_flag("--version", fmt::format("allotter {} ({})", ALLOTTER_VERSION, vector_target()));
  program.require_subcommand(0, 1);
  const std::vector<app::Command>& commands = app::all_commands();
  program.footer("Example:\n  " + commands[0].example);
  CLI::App* generate = nullptr;
  std::deque<std::pair<CLI::App*, app::Request>> parsers;
  for (const app::Command& command : commands) {
    const bool generates = command.name.starts_with("generate ");
    const std::string footer = "Example:\n  " + command.example;
    if (generates && generate == nullptr)
      generate = program.add_subcommand("generate", "A random case of a problem")
                     ->require_subcommand(1)
                     ->footer(footer);
    CLI::App* parser =
        (generates ? generate : &program)->add_subcommand(words_of(command.name).back(), command.summary);
    app::Request& request = parsers.emplace_back(parser->footer(footer), command.options).second;
    for (const app::Option& option : command.options) declare(*parser, option, request);
  }
  try {
    program.parse(std::vector(arguments.rbegin(), arguments.rend()));
  } catch (const CLI::Success& request) {
    return terminal.is_follower() ? 0 : program.exit(request);
  } catch (const CLI::ParseError& error) {
    throw InputError(error.what() + hint_for(program, arguments));
  }
  for (std::size_t index = 0; index < commands.size(); ++index) {
    const auto& [parser, request] = parsers[index];
    const app::Command& command = commands[index];
    if (!parser->parsed()) continue;
    if (terminal.take_part(command.uses_ranks(request)) && !command.run(command, request, terminal))
      return kExitNoPlan;
    return kExitPlan;
  }
  std::istringstream help(program.help());
  for (std::string line; std::getline(help, line);) terminal.tell(line);
  return kExitBadInput;
}

}  // namespace

void run_program(std::vector<std::string> arguments) {
  Terminal terminal(cluster::launch_of(arguments));
  cluster::ExitState state;
  try {
    state.status = run(std::move(arguments), terminal);
  } catch (const InputError& error) {
    state = {kExitBadInput, app::spelled(error.what(), flag_spelling)};
  } catch (const std::bad_alloc&) {
    state = {kExitFailure, "there is not enough memory"};
  } catch (const std::system_error& error) {
    const bool lacks_thread = error.code() == std::errc::resource_unavailable_try_again;
    state = {kExitFailure, lacks_thread
                               ? "a thread cannot be started; allow more memory, or give fewer --threads"
                               : error.what()};
  } catch (const std::exception& error) {
    state = {kExitFailure, error.what()};
  }
  terminal.exit(state);
}

}  // namespace allotter::cli
