#include "match/matching/shortage.hpp"

#include <fmt/format.h>

#include "core/base/text.hpp"

namespace allotter::match {

std::vector<Index> owners(const std::vector<Index>& held, Index columns) {
  std::vector<Index> owner(columns, kNone);
  for (std::size_t row = 0; row < held.size(); ++row) {
    if (held[row] != kNone) owner[held[row]] = static_cast<Index>(row);
  }
  return owner;
}

std::string describe(const Shortage& shortage, const Problem& problem, const Orientation& orientation,
                     bool of_columns) {
  const bool of_tasks = orientation.turned() != of_columns;
  const auto named = [&](std::vector<Index> positions, bool tasks) {
    const auto& indices = tasks == orientation.turned() ? orientation.rows() : orientation.columns();
    std::ranges::sort(positions);
    std::vector<std::string> names;
    names.reserve(positions.size());
    for (const Index at : positions) {
      names.push_back(tasks ? problem.table.task_name(indices[at]) : problem.table.agent_name(indices[at]));
    }
    return fmt::format("{}{} {}", tasks ? "task" : "agent", names.size() == 1 ? "" : "s", in_words(names));
  };
  const std::string subject = named(shortage.rows, of_tasks);
  const char* pins = problem.pins.empty() ? "" : ", given the pins";
  if (shortage.columns.empty()) {
    return fmt::format("{} can {}{}", subject, of_tasks ? "go to no agent" : "take no task", pins);
  }
  return fmt::format("{} can only {} {}{}", subject, of_tasks ? "go to" : "take",
                     named(shortage.columns, !of_tasks), pins);
}

}  // namespace allotter::match
