#include "app/ranks.hpp"

#include <algorithm>
#include <filesystem>

#include "app/solving.hpp"
#include "core/run/message.hpp"

namespace allotter::app {

void require_same_on_all_ranks(cluster::Cluster& cluster, const std::string& own) {
  if (std::ranges::any_of(cluster.trade(own), [&](const std::string& other) { return other != own; }))
    throw InputError(
        "the ranks were given different files or options; to run them apart, set ALLOTTER_MPI=0");
}

void require_same_request_on_all_ranks(cluster::Cluster& cluster, const Command& command,
                                       const Request& request) {
  std::string work = message::pack(command.name, *request.text("method"), *request.whole("seed"),
                                   request.whole("work_limit").value_or(0));
  for (const Option& option : command.options) {
    if (std::ranges::count(solving_options(), option.name, &Option::name) == 0)
      work += message::pack(request.text(option.name).value_or(""));
  }
  require_same_on_all_ranks(cluster, work);

  // Another machine may know the same working folder by another path.
  const bool is_one_machine = cluster.neighbours() == cluster.size();
  for (const std::optional<std::string>& file : {request.text("output"), request.text("report")}) {
    std::filesystem::path path = file.value_or("");
    if (std::error_code ignored; file && is_one_machine)
      path = std::filesystem::weakly_canonical(std::filesystem::current_path(ignored) / path, ignored);
    const std::vector<std::string> others = cluster.trade(path.string());
    if (file && cluster.rank() > 0 && !others.empty() && others.front() != path.string())
      throw InputError(
          *file +
          ": only rank 0 writes, and it was not given this file; to run the ranks apart, set ALLOTTER_MPI=0");
  }
}

}  // namespace allotter::app
