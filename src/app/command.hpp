#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "allotter/options.hpp"
#include "allotter/pair_table.hpp"
#include "app/frontend.hpp"

namespace allotter::cli {

/// One command-line option. Only program.cpp sees the parser, which is slow to compile.
struct Flag {
  /// Such as "-t,--time-limit". A name without dashes is positional.
  std::string names;
  std::string value_name;
  std::string help;
  std::variant<bool*, std::optional<std::string>*, std::optional<double>*, std::optional<std::uint64_t>*>
      target;
};

struct Description {
  /// Such as "match" or "generate schedule".
  std::string name;
  std::string summary;
  std::string example;
};

/// What the program can be asked to do.
class Command {
 public:
  virtual ~Command() = default;

  [[nodiscard]] virtual Description describe() const = 0;
  virtual std::vector<Flag> flags() = 0;
  /// Whether ranks other than 0 have work, given the flags.
  [[nodiscard]] virtual bool uses_ranks() const { return false; }
  /// Runs once the flags are set, and returns the exit status.
  virtual int run(Front& front) = 0;
};

inline constexpr int kExitPlan = 0;
inline constexpr int kExitNoPlan = 1;
inline constexpr int kExitBadInput = 2;
inline constexpr int kExitFailure = 3;

/// A flag's value, or the usual one. Throws InputError if it is out of range.
Index count_of(std::string_view flag, std::optional<std::uint64_t> given, Index usual, Index least,
               Index most);

/// Sets a flag; a switch is on for "1". Throws InputError if the text does not suit it.
void assign(const Flag& flag, const std::string& text);

/// A flag's value as text. Empty if it was not given.
std::string text_of(const Flag& flag);

/// The flag that says which margins of a matrix are names.
Flag names_flag(std::optional<std::string>& target);

/// The flags that settle how a table is read.
std::vector<Flag> reading_flags(io::ReadOptions& options);

void refuse_overwriting(const std::optional<std::string>& output, const io::Source& input);

std::vector<std::unique_ptr<Command>> all_commands();

std::unique_ptr<Command> match_command();
std::unique_ptr<Command> teams_command();
std::unique_ptr<Command> cover_command();
std::unique_ptr<Command> patrol_command();
std::unique_ptr<Command> schedule_command();
std::unique_ptr<Command> convert_command();
std::unique_ptr<Command> generate_match_command();
std::unique_ptr<Command> generate_teams_command();
std::unique_ptr<Command> generate_cover_command();
std::unique_ptr<Command> generate_patrol_command();
std::unique_ptr<Command> generate_schedule_command();

}  // namespace allotter::cli
