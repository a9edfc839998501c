#pragma once

#include "app/layers.hpp"
#include "io/roles/schema.hpp"

/// The columns of each of a schedule's tables.
namespace allotter::app::schemas {

inline const ColumnSpec kJob = ColumnSpec{"job"}.titled({"intervention", "task", "name"});
inline const ColumnSpec kDuration = ColumnSpec{"duration"}.titled({"length"});
inline const ColumnSpec kAfter = ColumnSpec{"after"}.titled({"predecessor"});

/// Where a row applies: in one period or in a range, and perhaps only if the job has this start.
inline const std::vector<ColumnSpec> kScope{
    ColumnSpec{"period"}.titled({"date", "day", "week"}).meaning({"event_date"}),
    {"from"},
    ColumnSpec{"to"}.titled({"until"})};
inline const ColumnSpec kStart{"start"};

/// A table other than the jobs, which may have no rows.
inline Schema further_table(std::vector<ColumnSpec> specs, const std::vector<ColumnSpec>& scope = {}) {
  specs.insert(specs.end(), scope.begin(), scope.end());
  return {.columns = std::move(specs), .may_be_empty = true};
}

inline const Schema kJobs{.columns = {kJob,
                                      kDuration,
                                      ColumnSpec{"earliest"}.titled({"earliest start"}),
                                      ColumnSpec{"latest"}.titled({"latest start"}),
                                      ColumnSpec{"deadline"}.titled({"latest end", "due", "due date"}),
                                      {"risk"}},
                          .unread_rules = {{"constraint", Holds::times, "dates that bind the jobs"}}};
/// The rest of the jobs' table, which is matched once the resources have their columns.
inline const Schema kJobLinks{{kAfter,
                               ColumnSpec{"outline"}.titled({"outline level"}),
                               {"active"},
                               ColumnSpec{"id"}.meaning({"job id"}).beside("after"),
                               ColumnSpec{"lag"}.beside("after")}};
inline const ColumnSpec kOutlineNumber = ColumnSpec{"wbs"}.titled({"outline number"});
inline const UnreadRule kCrewSizes{"quantity", Holds::counts,
                                   "how much of a resource a job needs, as 'Fitters[2]' does"};

inline const Schema kSettings = further_table({ColumnSpec{"setting"}.titled({"name", "key"}), {"value"}});
inline const Schema kResources = further_table(
    {ColumnSpec{"resource"}.titled({"name"}), ColumnSpec{"max"}.titled({"maximum", "capacity", "available"}),
     ColumnSpec{"min"}.titled({"minimum"})},
    kScope);
inline const Schema kHolidays = further_table({}, kScope);
/// For holidays whose dates have none of the titles of a scope.
inline const Schema kHolidayDates = further_table({ColumnSpec{"start"}.titled({"start date", "first"}),
                                                   ColumnSpec{"end"}.titled({"end date", "finish", "last"})});
inline const ColumnSpec kHoliday = ColumnSpec{"date"}.titled({"holiday"});
inline const Schema kPredecessors = further_table(
    {kJob, kAfter, {"lag"}, ColumnSpec{"type", Holds::words}.meaning({"link type"}).hinted_by("link type")});
inline const Schema kDurations = further_table({kJob, kStart, kDuration});
inline const Schema kWorkloads = further_table(
    {kJob, {"resource"}, ColumnSpec{"workload"}.titled({"amount", "value", "load"}), kStart}, kScope);
inline const Schema kRisks =
    further_table({kJob, kStart, {"scenario"}, ColumnSpec{"risk"}.titled({"value"})}, kScope);
inline const Schema kSeasons = further_table({ColumnSpec{"season"}.titled({"name"})}, kScope);
inline const Schema kExclusions =
    further_table({ColumnSpec{"job"}.titled({"job 1", "job a", "first", "first job"}),
                   ColumnSpec{"other"}.titled({"other job", "job 2", "job b", "second", "second job"}),
                   ColumnSpec{"exclusion"}.titled({"name"}),
                   {"season"}},
                  kScope);

}  // namespace allotter::app::schemas
