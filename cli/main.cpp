#include <fmt/format.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <charconv>
#include <cmath>

#include "allotter/error.hpp"
#include "command.hpp"
#include "core/text.hpp"
#include "core/vector_target.hpp"
#include "process.hpp"

namespace allotter::cli {
namespace {

void assign(const Flag& /*flag*/, const std::string& text, std::optional<std::string>& target) {
  target = text;
}

template <class T>
void assign(const Flag& flag, const std::string& text, std::optional<T>& target) {
  T value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  const auto real = static_cast<double>(value);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(real) || real < 0) {
    throw InputError(fmt::format("{} needs a {}number, 0 or more, not {}",
                                 flag.names.substr(flag.names.find("--")),
                                 std::is_integral_v<T> ? "whole " : "", quote(text)));
  }
  target = value;
}

void declare(CLI::App& app, const Flag& flag) {
  std::visit(
      [&]<class T>(T* target) {
        if constexpr (std::is_same_v<T, bool>) {
          app.add_flag(flag.names, *target, flag.help);
        } else {
          const auto set = [flag, target](const std::string& text) { assign(flag, text, *target); };
          app.add_option_function<std::string>(flag.names, set, flag.help)->type_name(flag.value_name);
        }
      },
      flag.target);
}

int run(int argc, char** argv) {
  CLI::App app("Allotter: who does what, where and when, with a proof of how good the plan is.", "allotter");
  app.set_version_flag("--version", fmt::format("allotter {} ({})", ALLOTTER_VERSION, vector_target()));
  app.require_subcommand(0, 1);
  CLI::App* generate = app.add_subcommand("generate", "A random case of a problem")->require_subcommand(1);
  const std::array commands{match_command(),           teams_command(),
                            cover_command(),           patrol_command(),
                            schedule_command(),        generate_match_command(),
                            generate_teams_command(),  generate_cover_command(),
                            generate_patrol_command(), generate_schedule_command()};
  std::vector<CLI::App*> parsers;
  for (const auto& command : commands) {
    const auto [name, summary, example] = command->describe();
    CLI::App* parent = name.starts_with("generate ") ? generate : &app;
    parsers.push_back(parent->add_subcommand(name.substr(name.find(' ') + 1), summary));
    parsers.back()->footer("Example:\n  " + example);
    for (const Flag& flag : command->flags()) declare(*parsers.back(), flag);
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    throw InputError(fmt::format("{}; see --help", error.what()));
  }
  for (std::size_t index = 0; index < commands.size(); ++index) {
    if (parsers[index]->parsed()) leave(commands.at(index)->run());
  }
  tell(app.help());
  return kExitBadInput;
}

int report(const char* message, int status) {
  tell("allotter: ");
  tell(message);
  tell("\n");
  return status;
}

}  // namespace
}  // namespace allotter::cli

int main(int argc, char** argv) {
  namespace cli = allotter::cli;
  try {
    return cli::run(argc, argv);
  } catch (const allotter::InputError& error) {
    return cli::report(error.what(), cli::kExitBadInput);
  } catch (const std::bad_alloc&) {
    return cli::report("there is not enough memory", cli::kExitFailure);
  } catch (const std::exception& error) {
    return cli::report(error.what(), cli::kExitFailure);
  }
}
