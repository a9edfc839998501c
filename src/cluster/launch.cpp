#include <charconv>
#include <cstdlib>
#include <string_view>

#include "allotter/error.hpp"
#include "cluster/cluster.hpp"
#include "core/base/text.hpp"

namespace allotter::cluster {
namespace {

std::string_view environment(const char* name) {
  const char* text = std::getenv(name);
  return text != nullptr ? text : "";
}

std::optional<int> environment_number(const char* name) {
  const std::string_view text = environment(name);
  int number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size() || number < 0) return std::nullopt;
  return number;
}

/// Whether mpirun was given exactly this command and no other. If it ran a script instead, that may give each
/// rank different work.
bool is_launchers_only_command(const std::vector<std::string>& arguments) {
  std::string line;
  for (const std::string& argument : arguments) line += (line.empty() ? "" : " ") + argument;
  const std::string_view program = environment("OMPI_COMMAND");
  return environment("OMPI_NUM_APP_CTX") == "1" && program.substr(program.rfind('/') + 1) == "allotter" &&
         environment("OMPI_ARGV") == line;
}

}  // namespace

std::optional<Launch> launch_of(const std::vector<std::string>& arguments) {
  if (environment("ALLOTTER_MPI") == "0" || environment("OMPI_COMM_WORLD_SIZE") == "1") return std::nullopt;
  if (const auto rank = environment_number("OMPI_COMM_WORLD_RANK"))
    return Launch{.rank = *rank, .is_same_on_all_ranks = is_launchers_only_command(arguments)};
  if (const auto rank = environment_number("PMIX_RANK")) return Launch{.rank = *rank};
  if (const auto rank = environment_number("PMI_RANK"); rank && environment("PMI_SIZE") != "1")
    return Launch{.rank = *rank, .is_supported = false};
  return std::nullopt;
}

int seconds_to_join() {
  constexpr int kDefaultSeconds = 30;
  if (environment("ALLOTTER_MPI_WAIT").empty()) return kDefaultSeconds;
  if (const auto seconds = environment_number("ALLOTTER_MPI_WAIT"); seconds > 0) return *seconds;
  throw InputError("ALLOTTER_MPI_WAIT needs a whole number of seconds, 1 or more, not " +
                   quote(environment("ALLOTTER_MPI_WAIT")));
}

#ifndef ALLOTTER_HAS_MPI
std::unique_ptr<Cluster> join() { return nullptr; }
#endif

}  // namespace allotter::cluster
