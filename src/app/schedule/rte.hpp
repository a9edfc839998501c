#pragma once

#include <string>

#include "allotter/schedule.hpp"
#include "app/plan_reader.hpp"

/// The files of RTE's ROADEF/EURO 2020 challenge.
namespace allotter::app {

/// The limit for a file, and for tables, which must convert to one.
inline constexpr Index kMostPeriods = 100'000;
/// The limit on what a short description expands to, over all jobs, starts and periods.
inline constexpr double kMostValues = 2e8;

/// Streams an instance, holding the text of no more than one job's distinct risk lists.
schedule::Problem read_rte(Source& source);

/// The format has no earliest start, so a start before it uses a resource of which there is none.
std::string to_rte(const schedule::Problem& problem);

/// Refuses a job whose name would not read back from RTE's solution format, and notes those that only RTE's
/// checker cannot read.
void require_solution_names(const Source& source, const schedule::Problem& problem);

/// RTE's "name start" lines, for a document of `schedule`.
std::string to_rte_solution(const Document& document);

/// Nothing if the first line is not a name and a number.
std::optional<std::vector<PlanRow>> read_rte_solution(Source& source);

}  // namespace allotter::app
