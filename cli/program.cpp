#include "program.hpp"

#include <fmt/format.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "allotter/error.hpp"
#include "app/command.hpp"
#include "core/text.hpp"
#include "core/vector_target.hpp"
#include "terminal.hpp"

namespace allotter::cli {
namespace {

void declare(CLI::App& app, const Flag& flag) {
  if (bool* const* target = std::get_if<bool*>(&flag.target)) {
    app.add_flag(flag.names, **target, flag.help);
  } else {
    app.add_option_function<std::string>(
           flag.names, [flag](const std::string& text) { assign(flag, text); }, flag.help)
        ->type_name(flag.value_name);
  }
}

/// For the first argument that is close to a command or an option, but is none.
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
  CLI::App app("Allotter: who does what, where and when, with a proof of how good the plan is.", "allotter");
  app.set_version_flag("--version", fmt::format("allotter {} ({})", ALLOTTER_VERSION, vector_target()));
  app.require_subcommand(0, 1);
  const auto commands = all_commands();
  app.footer("Example:\n  " + commands[0]->describe().example);
  CLI::App* generate = nullptr;
  std::vector<CLI::App*> parsers;
  for (const auto& command : commands) {
    const auto [name, summary, example] = command->describe();
    if (name.starts_with("generate ") && generate == nullptr)
      generate = app.add_subcommand("generate", "A random case of a problem")
                     ->require_subcommand(1)
                     ->footer("Example:\n  " + example);
    CLI::App* parent = name.starts_with("generate ") ? generate : &app;
    parsers.push_back(parent->add_subcommand(name.substr(name.find(' ') + 1), summary));
    parsers.back()->footer("Example:\n  " + example);
    for (const Flag& flag : command->flags()) declare(*parsers.back(), flag);
  }
  try {
    app.parse(std::vector(arguments.rbegin(), arguments.rend()));
  } catch (const CLI::Success& request) {
    return terminal.is_follower() ? 0 : app.exit(request);
  } catch (const CLI::ParseError& error) {
    throw InputError(error.what() + hint_for(app, arguments));
  }
  for (std::size_t index = 0; index < commands.size(); ++index) {
    if (!parsers[index]->parsed()) continue;
    Command& command = *commands[index];
    terminal.leave({terminal.take_part(command.uses_ranks()) ? command.run(terminal) : kExitPlan});
  }
  terminal.tell(app.help());
  return kExitBadInput;
}

}  // namespace

void run_program(std::vector<std::string> arguments) {
  Terminal terminal(cluster::launch_of(arguments));
  cluster::Ending ending;
  try {
    ending.status = run(std::move(arguments), terminal);
  } catch (const InputError& error) {
    ending = {kExitBadInput, error.what()};
  } catch (const std::bad_alloc&) {
    ending = {kExitFailure, "there is not enough memory"};
  } catch (const std::system_error& error) {
    const bool lacks_thread = error.code() == std::errc::resource_unavailable_try_again;
    ending = {kExitFailure, lacks_thread
                                ? "a thread cannot be started; allow more memory, or give fewer --threads"
                                : error.what()};
  } catch (const std::exception& error) {
    ending = {kExitFailure, error.what()};
  }
  terminal.leave(ending);
}

}  // namespace allotter::cli
