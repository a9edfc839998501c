#include "app/command.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <filesystem>
#include <utility>

#include "allotter/error.hpp"
#include "core/text.hpp"

namespace allotter::cli {
namespace {

void assign_to(const Flag& flag, const std::string& text, bool& target) {
  if (text != "0" && text != "1")
    throw InputError(
        fmt::format("{} is true or false, not {}", flag.names.substr(flag.names.find("--")), quote(text)));
  target = text == "1";
}

void assign_to(const Flag& /*flag*/, const std::string& text, std::optional<std::string>& target) {
  target = text;
}

template <class T>
void assign_to(const Flag& flag, const std::string& text, std::optional<T>& target) {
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

}  // namespace

void assign(const Flag& flag, const std::string& text) {
  std::visit([&](auto* target) { assign_to(flag, text, *target); }, flag.target);
}

std::string text_of(const Flag& flag) {
  return std::visit(
      [](const auto* target) {
        if constexpr (std::is_same_v<decltype(target), const bool*>) {
          return std::string(*target ? "1" : "");
        } else {
          return *target ? fmt::to_string(**target) : "";
        }
      },
      flag.target);
}

Flag names_flag(std::optional<std::string>& target) {
  return {"--names", "WHICH",
          "The names that a matrix has, if detection cannot tell: both, agents, tasks, none", &target};
}

std::vector<Flag> reading_flags(io::ReadOptions& options) {
  return {{"--encoding", "NAME", "The text's encoding, such as cp949, if detection cannot tell",
           &options.encoding},
          {"--decimal", "MARK", "point or comma, if the numbers could have either", &options.decimal},
          {"--dates", "ORDER", "dmy or mdy, if a date such as 3/4/2027 could be either", &options.dates},
          {"--totals", "WHAT", "skip or keep, for a row or column that may be totals", &options.totals}};
}

void refuse_overwriting(const std::optional<std::string>& output, const io::Source& input) {
  if (std::error_code ignored; output && std::filesystem::equivalent(*output, input.name(), ignored))
    throw InputError(*output + ": the output would overwrite the problem");
}

std::vector<std::unique_ptr<Command>> all_commands() {
  std::vector<std::unique_ptr<Command>> commands;
  for (const auto make : {match_command, teams_command, cover_command, patrol_command, schedule_command,
                          convert_command, generate_match_command, generate_teams_command,
                          generate_cover_command, generate_patrol_command, generate_schedule_command})
    commands.push_back(make());
  return commands;
}

Index count_of(std::string_view flag, std::optional<std::uint64_t> given, Index usual, Index least,
               Index most) {
  if (!given) return usual;
  if (std::cmp_less(*given, least) || std::cmp_greater(*given, most)) {
    throw InputError(fmt::format("{} must be from {} to {}", flag, least, most));
  }
  return static_cast<Index>(*given);
}

}  // namespace allotter::cli
