#include <cstdlib>
#include <string_view>

#include "cluster/cluster.hpp"

namespace allotter::cluster {

std::optional<int> launched_rank() {
  const auto setting = [](const char* name) {
    const char* text = std::getenv(name);
    return std::string_view(text != nullptr ? text : "");
  };
  if (setting("ALLOTTER_MPI") == "0" || setting("OMPI_COMM_WORLD_SIZE") == "1") return std::nullopt;
  for (const char* name : {"OMPI_COMM_WORLD_RANK", "PMIX_RANK"}) {
    if (!setting(name).empty()) return std::stoi(std::string(setting(name)));
  }
  return std::nullopt;
}

#ifndef ALLOTTER_HAS_MPI
std::unique_ptr<Cluster> join() { return nullptr; }
#endif

}  // namespace allotter::cluster
