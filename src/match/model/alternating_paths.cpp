#include "match/model/alternating_paths.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <utility>

#include "core/base/lists.hpp"
#include "core/base/text.hpp"
#include "match/model/point_tree.hpp"

namespace allotter::match {
namespace {

/// The allowed columns of a row, but for those that are marked.
using Neighbours = std::function<std::vector<Index>(Index row, const std::vector<bool>& is_marked)>;

/// The rows are the tasks if `transposed`, and otherwise the agents.
void with_neighbours(const Problem& problem, bool transposed,
                     const std::function<void(const Neighbours&)>& use) {
  with_listed_cells(problem, [&]<class M>(const M& by_agent) {
    const auto window = window_of<typename M::Value>(problem);
    const auto by_task = transposed ? std::optional(by_agent.transposed()) : std::nullopt;
    use([&](Index row, const std::vector<bool>& is_marked) {
      std::vector<Index> columns;
      (by_task ? *by_task : by_agent).for_row(row, [&](Index column, auto cell) {
        if (!is_marked[column] && window.allows(cell)) columns.push_back(column);
      });
      return columns;
    });
  });
}

/// The groups of one side that are at their limit. A member of one can gain a pair only if another loses one.
class FullGroups : public Groups {
 public:
  FullGroups(const Problem& problem, bool agents, const Loads& loads)
      : Groups(problem, agents), totals_(totals(loads)), members_(names.size()) {
    for (Index member = 0; member < std::ssize(of_member); ++member) {
      if (has(member)) members_[of_member[member]].push_back(member);
    }
  }

  [[nodiscard]] bool has(Index member) const {
    return of_member[member] != kNone && totals_[of_member[member]] >= limits[of_member[member]];
  }
  /// The members of this one's group, if that is full and has not been asked for before.
  std::vector<Index> take_members(Index member) {
    return has(member) ? std::exchange(members_[of_member[member]], {}) : std::vector<Index>();
  }

 private:
  std::vector<Index> totals_;
  std::vector<std::vector<Index>> members_;
};

/// A row reaches each column that it may take and lacks. A column reaches each row that has it and is not
/// pinned to it. The rows may be tasks only if the problem has no limits on groups.
class AlternatingSearch {
 public:
  AlternatingSearch(const Problem& problem, Plan plan, bool transposed)
      : problem_(problem),
        loads_(problem.table, plan),
        row_groups_(problem, !transposed, loads_),
        column_groups_(problem, transposed, loads_),
        plan_(std::move(plan)),
        open_(vacancies_of(problem, plan_)),
        holders_(column_groups_.of_member.size()),
        has_row_(row_groups_.of_member.size()),
        has_column_(holders_.size()) {
    if (problem.per_group) at_per_group_ = loads_per_group(column_groups_, plan_);
    std::erase_if(at_per_group_, [&](const auto& entry) { return entry.second < *problem.per_group; });
    Plan pins = problem.pins;
    std::ranges::sort(pins);
    for (Pair& pair : plan_) {
      const bool is_pinned = std::ranges::binary_search(pins, pair);
      if (transposed) std::swap(pair.agent, pair.task);
      if (!is_pinned) holders_[pair.task].push_back(pair.agent);
    }
    if (transposed) open_.of_agents.swap(open_.of_tasks);
    std::ranges::sort(plan_);
  }

  /// Starts a path at a row, if that could have one more pair.
  void start_at(Index row) {
    if (open_.of_agents[row] > 0 && !row_groups_.has(row)) reach_row(row);
  }

  /// Returns a column that could have one more pair, if it meets one. It gives up past `most_rows` rows.
  std::optional<Index> run(const Neighbours& neighbours, std::size_t most_rows = SIZE_MAX) {
    for (std::size_t next_row = 0, next_column = 0; next_row < queue_.size() && rows.size() <= most_rows;) {
      leave_row(queue_[next_row++], neighbours);
      while (next_column < columns.size()) {
        const Index column = columns[next_column++];
        if (open_.of_tasks[column] > 0 && !column_groups_.has(column)) return column;
        leave_column(column);
      }
    }
    std::erase_if(columns, [&](Index column) { return holders_[column].empty(); });
    return std::nullopt;
  }

  /// The rows that were reached, and the columns that they compete for.
  std::vector<Index> rows;
  std::vector<Index> columns;

 private:
  void reach_row(Index row, bool again = false) {
    if (!has_row_[row]) rows.push_back(row);
    if (!has_row_[row] || again) queue_.push_back(row);
    has_row_[row] = true;
  }

  void reach_column(Index column) {
    if (!has_column_[column]) columns.push_back(column);
    has_column_[column] = true;
  }

  void leave_row(Index row, const Neighbours& neighbours) {
    if (row_groups_.has(row) && loads_.of_agents[row] > entry_of(problem_.agent_minimums, row)) {
      for (const Index other : row_groups_.take_members(row)) {
        if (open_.of_agents[other] > 0) reach_row(other);
      }
    }
    if (columns.size() == holders_.size()) return;
    for (const Index column : neighbours(row, has_column_)) {
      if (!std::ranges::binary_search(plan_, Pair{row, column}) &&
          !at_per_group_.contains({row, column_groups_.of_member[column]}))
        reach_column(column);
    }
  }

  void leave_column(Index column) {
    // A row that gives up a task may take another of the same group, so it is read again if that was barred.
    for (const Index row : holders_[column])
      reach_row(row, at_per_group_.erase({row, column_groups_.of_member[column]}) > 0);
    if (open_.of_tasks[column] == 0) return;
    for (const Index other : column_groups_.take_members(column)) {
      if (loads_.of_tasks[other] > entry_of(problem_.task_minimums, other)) reach_column(other);
    }
  }

  const Problem& problem_;
  Loads loads_;
  FullGroups row_groups_;
  FullGroups column_groups_;
  /// In these two, an agent stands for a row and a task for a column.
  Plan plan_;
  Vacancies open_;
  std::map<std::pair<Index, Index>, Index> at_per_group_;
  std::vector<std::vector<Index>> holders_;
  std::vector<bool> has_row_;
  std::vector<bool> has_column_;
  std::vector<Index> queue_;
};

/// Members of one side, which between them can use only `partners`.
struct HallViolator {
  /// The smallest that grows from one of the first `tries` members with an open place.
  HallViolator(const Problem& problem, const Plan& largest, bool tasks, int tries) : of_tasks(tasks) {
    with_neighbours(problem, of_tasks, [&](const Neighbours& neighbours) {
      const AlternatingSearch unstarted(problem, largest, of_tasks);
      const Vacancies open = vacancies_of(problem, largest);
      const std::vector<Index>& vacancies = of_tasks ? open.of_tasks : open.of_agents;
      for (Index root = 0; root < std::ssize(vacancies) && tries > 0; ++root) {
        if (vacancies[root] == 0) continue;
        --tries;
        AlternatingSearch search = unstarted;
        search.start_at(root);
        const std::size_t most = members.empty() ? SIZE_MAX : members.size() - 1;
        search.run(neighbours, most);
        if (search.rows.size() <= most) std::tie(members, partners) = std::tie(search.rows, search.columns);
      }
    });
  }

  bool of_tasks;
  std::vector<Index> members;
  std::vector<Index> partners;
};

std::string side_in_words(const Problem& problem, std::vector<Index> members, bool tasks) {
  std::ranges::sort(members);
  const auto name_of = [&](Index member) {
    return tasks ? problem.table.task_name(member) : problem.table.agent_name(member);
  };
  return members_in_words(tasks ? "task" : "agent", mapped(members, name_of));
}

std::string shortage_in_words(const Problem& problem, const Plan& largest, const HallViolator& set) {
  const std::string subject = side_in_words(problem, set.members, set.of_tasks);
  const char* pins = problem.pins.empty() ? "" : ", given the pins";
  if (is_one_to_one(problem) && set.partners.empty())
    return fmt::format("{} can {}{}", subject, set.of_tasks ? "go to no agent" : "take no task", pins);
  if (is_one_to_one(problem))
    return fmt::format("{} can only {} {}{}", subject, set.of_tasks ? "go to" : "take",
                       side_in_words(problem, set.partners, !set.of_tasks), pins);
  const Loads loads(problem.table, largest);
  std::size_t places = 0;
  std::size_t filled = 0;
  for (const Index member : set.members) {
    places += set.of_tasks ? need_of(problem, member) : capacity_of(problem, member);
    filled += (set.of_tasks ? loads.of_tasks : loads.of_agents)[member];
  }
  return fmt::format("{} must have {}{}, but can have only {}{}", subject,
                     counted(places, set.of_tasks ? "agent" : "task"),
                     set.members.size() == 1 ? "" : " in all", filled, pins);
}

}  // namespace

std::optional<Index> task_that_could_gain(const Problem& problem, const Plan& plan) {
  const auto [of_agents, of_tasks] = places_of(problem);
  if (std::ssize(plan) >= std::min(of_agents, of_tasks)) return std::nullopt;
  AlternatingSearch search(problem, plan, false);
  for (Index agent = 0; agent < problem.table.agents(); ++agent) search.start_at(agent);
  std::optional<Index> task;
  with_neighbours(problem, false, [&](const Neighbours& neighbours) { task = search.run(neighbours); });
  return task;
}

std::string explain_shortage(const Problem& problem, const Plan& largest) {
  // More tries may find a smaller set, and each costs up to a pass over the pairs.
  constexpr int kTries = 8;
  constexpr std::size_t kEasyToRead = 4;
  const auto [of_agents, of_tasks] = places_of(problem);
  if (!is_one_to_one(problem))
    return shortage_in_words(problem, largest, {problem, largest, of_tasks <= of_agents, 1});
  const HallViolator set(problem, largest, of_tasks < of_agents, kTries);
  std::string reason = shortage_in_words(problem, largest, set);
  if (of_agents != of_tasks || set.members.size() <= kEasyToRead) return reason;
  // One task that nobody can do shows, from the agents' side, as all of them competing for the rest.
  const HallViolator tasks(problem, largest, true, kTries);
  return tasks.members.size() < set.members.size()
             ? shortage_in_words(problem, largest, tasks) + ", and " + reason
             : reason;
}

std::string members_in_words(std::string_view noun, const std::vector<std::string>& names, std::size_t most) {
  return fmt::format("{}{} {}", noun, names.size() == 1 ? "" : "s", in_words(names, most));
}

}  // namespace allotter::match
