#include <charconv>
#include <cstdlib>
#include <string_view>

#include "allotter/error.hpp"
#include "cluster/cluster.hpp"
#include "core/base/text.hpp"

namespace allotter::cluster {
namespace {

std::string_view setting(const char* name) {
  const char* text = std::getenv(name);
  return text != nullptr ? text : "";
}

std::optional<int> number_set_as(const char* name) {
  const std::string_view text = setting(name);
  int number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size() || number < 0) return std::nullopt;
  return number;
}

/// Open MPI tells each rank what it was asked to run. A script that it ran may give each rank other work.
bool is_launchers_only_command(const std::vector<std::string>& arguments) {
  std::string line;
  for (const std::string& argument : arguments) line += (line.empty() ? "" : " ") + argument;
  const std::string_view program = setting("OMPI_COMMAND");
  return setting("OMPI_NUM_APP_CTX") == "1" && program.substr(program.rfind('/') + 1) == "allotter" &&
         setting("OMPI_ARGV") == line;
}

}  // namespace

std::optional<Launch> launch_of(const std::vector<std::string>& arguments) {
  if (setting("ALLOTTER_MPI") == "0" || setting("OMPI_COMM_WORLD_SIZE") == "1") return std::nullopt;
  if (const auto rank = number_set_as("OMPI_COMM_WORLD_RANK"))
    return Launch{.rank = *rank, .is_same_on_all_ranks = is_launchers_only_command(arguments)};
  if (const auto rank = number_set_as("PMIX_RANK")) return Launch{.rank = *rank};
  if (const auto rank = number_set_as("PMI_RANK"); rank && setting("PMI_SIZE") != "1")
    return Launch{.rank = *rank, .is_supported = false};
  return std::nullopt;
}

int seconds_to_join() {
  constexpr int kUsualSeconds = 30;
  if (setting("ALLOTTER_MPI_WAIT").empty()) return kUsualSeconds;
  if (const auto seconds = number_set_as("ALLOTTER_MPI_WAIT"); seconds > 0) return *seconds;
  throw InputError("ALLOTTER_MPI_WAIT needs a whole number of seconds, 1 or more, not " +
                   quote(setting("ALLOTTER_MPI_WAIT")));
}

#ifndef ALLOTTER_HAS_MPI
std::unique_ptr<Cluster> join() { return nullptr; }
#endif

}  // namespace allotter::cluster
