#include "match/model/alternation.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/text.hpp"
#include "match/costs/pairs_in_reach.hpp"
#include "match/model/evaluate.hpp"
#include "match/model/problem.hpp"

namespace allotter::match {
namespace {

/// Seekers take pairs that the plan lacks, and so displace other seekers from pairs that are not pinned.
struct Walk {
  std::vector<Index> seekers;
  std::vector<Index> sought = {};
};

/// The rows of `cells` seek its columns. They are tasks if `turned`.
template <class M>
Walk walk_from(std::vector<Index> roots, const M& cells, bool turned, const Problem& problem, Plan plan) {
  Plan pins = problem.pins;
  std::ranges::sort(pins);
  std::ranges::sort(plan);
  std::vector<std::vector<Index>> holders(cells.columns);
  for (const Pair& pair : plan) {
    if (!std::ranges::binary_search(pins, pair))
      holders[turned ? pair.agent : pair.task].push_back(turned ? pair.task : pair.agent);
  }
  Walk walk{std::move(roots)};
  std::vector<bool> is_seeker(cells.rows);
  std::vector<bool> is_sought(cells.columns);
  for (const Index root : walk.seekers) is_seeker[root] = true;
  for (std::size_t k = 0; k < walk.seekers.size() && std::ssize(walk.sought) < cells.columns; ++k) {
    const Index row = walk.seekers[k];
    cells.for_row(row, [&](Index column, auto cell) {
      if (is_sought[column] || std::isinf(static_cast<double>(cell)) || is_past_limit(problem, cell)) return;
      if (std::ranges::binary_search(plan, turned ? Pair{column, row} : Pair{row, column})) return;
      is_sought[column] = true;
      walk.sought.push_back(column);
      for (const Index holder : holders[column]) {
        if (!is_seeker[holder]) walk.seekers.push_back(holder);
        is_seeker[holder] = true;
      }
    });
  }
  return walk;
}

Walk walk_from(const std::vector<Index>& roots, bool of_tasks, const Problem& problem, const Plan& plan) {
  if (roots.empty()) return {};
  return with_listed_cells(problem, [&](const auto& cells) {
    return of_tasks ? walk_from(roots, cells.transposed(), true, problem, plan)
                    : walk_from(roots, cells, false, problem, plan);
  });
}

std::vector<Index> with_open_places(const std::vector<Index>& vacancies) {
  std::vector<Index> members;
  for (Index member = 0; member < std::ssize(vacancies); ++member) {
    if (vacancies[member] > 0) members.push_back(member);
  }
  return members;
}

}  // namespace

std::optional<Index> task_that_could_gain(const Problem& problem, const Plan& plan) {
  const Vacancies open = vacancies_of(problem, plan);
  if (with_open_places(open.of_tasks).empty()) return std::nullopt;
  for (const Index task : walk_from(with_open_places(open.of_agents), false, problem, plan).sought) {
    if (open.of_tasks[task] > 0) return task;
  }
  return std::nullopt;
}

std::string explain_open_places(const Problem& problem, const Plan& largest) {
  const Places all = places_of(problem);
  const bool of_tasks = all.of_tasks <= all.of_agents;
  const Vacancies open = vacancies_of(problem, largest);
  const std::vector<Index>& vacancies = of_tasks ? open.of_tasks : open.of_agents;
  Walk walk = walk_from({with_open_places(vacancies).at(0)}, of_tasks, problem, largest);
  std::ranges::sort(walk.seekers);
  std::size_t places = 0;
  std::size_t lacking = 0;
  std::vector<std::string> names;
  for (const Index member : walk.seekers) {
    places += of_tasks ? need_of(problem, member) : capacity_of(problem, member);
    lacking += vacancies[member];
    names.push_back(of_tasks ? problem.table.task_name(member) : problem.table.agent_name(member));
  }
  const bool is_one = names.size() == 1;
  return fmt::format("{}{} {} must have {}{}, but can have only {}{}", of_tasks ? "task" : "agent",
                     is_one ? "" : "s", in_words(names), counted(places, of_tasks ? "agent" : "task"),
                     is_one ? "" : " in all", places - lacking,
                     problem.pins.empty() ? "" : ", given the pins");
}

}  // namespace allotter::match
