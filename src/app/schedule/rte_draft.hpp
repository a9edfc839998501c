#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "allotter/schedule.hpp"
#include "app/layers.hpp"
#include "io/table/names.hpp"

namespace allotter::app {

/// One job as it is read. Its keys may come in any order, so nothing can be checked before its end.
/// Periods and starts count from 0.
struct JobDraft {
  struct Workload {
    Index start;
    Index period;
    Index resource;
    double amount;
  };

  struct Risk {
    Index start;
    Index period;
    Index list;
  };

  /// Keeps the entries that lie within the running window, and makes this draft empty again.
  schedule::Job finish(const std::string& name, const Source& source);

  std::optional<Index> latest_start;
  std::optional<std::vector<Index>> durations;
  std::vector<Workload> workloads;
  std::vector<Risk> risks;
  std::vector<std::vector<double>> lists;
};

/// An instance as it is read. The horizon and the names that the jobs refer to may come after them.
struct InstanceDraft {
  struct Resource {
    std::optional<std::vector<double>> min;
    std::optional<std::vector<double>> max;
    bool is_defined = false;
    /// The JSON path that first named it.
    std::string first_use;
  };

  /// Resolves the names and checks the sizes.
  schedule::Problem finish(const Source& source);

  std::optional<Index> periods;
  std::optional<std::vector<Index>> scenarios;
  std::optional<double> quantile;
  std::optional<double> alpha;
  std::optional<std::vector<schedule::Job>> jobs;
  Names resource_names;
  std::vector<Resource> resources;
  std::map<std::string, std::vector<Index>> seasons;
  /// A name, and the two jobs and the season.
  std::vector<std::pair<std::string, std::vector<std::string>>> exclusions;
};

}  // namespace allotter::app
