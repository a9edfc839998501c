#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "allotter/schedule.hpp"
#include "app/schedule/calendar.hpp"

/// A schedule problem as the tables that a planner types.
namespace allotter::app {

struct ScheduleInput {
  schedule::Problem problem;
  /// Present if periods were given as dates.
  std::optional<Calendar> calendar = {};
};

using Opener = std::function<std::unique_ptr<Source>(const std::string& path)>;

/// Reads RTE's JSON, a workbook, a folder of tables, or a table of jobs alone. `open` is for a folder's
/// files, and `periods` overrides the tables' setting.
ScheduleInput read_schedule(Source& source, const std::optional<std::string>& format, const Opener& open,
                            std::optional<Index> periods = {});

/// "3 jobs, 4 periods, up to 4 scenarios, 1 resource, 1 exclusion".
std::string size_in_words(const ScheduleInput& input);

/// Tables that read back as a problem with the same plans and scores. They refer to the argument.
std::vector<NamedSheet> to_tables(const schedule::Problem& problem);

/// Reads RTE's "name start" lines, a table with the titles job and start, or a JSON result.
schedule::Plan read_schedule_plan(Source& source, const ScheduleInput& input);

}  // namespace allotter::app
