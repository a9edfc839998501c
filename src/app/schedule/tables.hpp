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

/// What the user said beside the tables, which overrides them.
struct ScheduleSettings {
  std::optional<std::string> format = {};
  std::optional<Index> periods = {};
  std::optional<PeriodLength> step = {};
  std::optional<WrittenTime> first = {};
  /// Each resource's usual maximum.
  std::vector<std::pair<std::string, double>> limits = {};
  bool soonest = false;
  /// The starts, as written, of the plans that come with the problem. A horizon that nobody gave must reach
  /// them.
  std::function<std::vector<std::string>()> planned_starts = {};
};

/// Reads RTE's JSON, a PSPLIB project, a workbook, a folder of tables, or a table of jobs alone. `open` is
/// for a folder's files.
ScheduleInput read_schedule(Source& source, const ScheduleSettings& settings, const Opener& open);

/// A single-mode project of Kolisch and Sprecher's library.
schedule::Problem read_psplib(Source& source);

/// "3 jobs, 4 periods, up to 4 scenarios, 1 resource, 1 exclusion".
std::string size_in_words(const ScheduleInput& input);

/// Tables that read back as a problem with the same plans and scores. They refer to the argument.
std::vector<NamedSheet> to_tables(const schedule::Problem& problem);

/// The column of starts of a plan, as it is written.
std::vector<std::string> written_starts(Source& source);

/// Reads RTE's "name start" lines, a table with the titles job and start, or a JSON result.
schedule::Plan read_schedule_plan(Source& source, const ScheduleInput& input);

}  // namespace allotter::app
