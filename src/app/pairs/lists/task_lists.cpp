#include "app/pairs/lists/task_lists.hpp"

#include <algorithm>

#include "io/table/words.hpp"

namespace allotter::app {

std::vector<std::string_view> tasks_in(std::string_view cell, char separator) {
  const bool is_literal = cell.starts_with('[') && cell.ends_with(']');
  std::vector<std::string_view> tasks =
      items_of(is_literal ? cell.substr(1, cell.size() - 2) : cell, {&separator, 1});
  for (std::string_view& task : tasks) {
    if (is_literal && task.size() > 2 && (task[0] == '\'' || task[0] == '"') && task.back() == task[0])
      task = task.substr(1, task.size() - 2);
  }
  return tasks;
}

TaskLists::TaskLists(const Profile& held, Body body, std::size_t column) {
  const auto has = [&](char mark) {
    return std::ranges::any_of(held.cells, [&](const std::string& cell) {
      return Rows::kind_of(cell) == Cell::Kind::word && tasks_in(cell, mark).size() > 1;
    });
  };
  separator = has(';') ? ';' : has('\n') ? '\n' : has('|') ? '|' : ',';
  if (!has(separator) || held.dates > 0) return;
  std::set<std::pair<std::string_view, std::string_view>> orders;
  std::set<std::size_t> lengths;
  std::size_t mentions = 0;
  for (const Row* row : body) {
    constexpr std::size_t kMostCompared = 30;
    const std::vector<std::string_view> tasks = tasks_in(cell_at(*row, column), separator);
    if (!tasks.empty()) lengths.insert(tasks.size());
    mentions += tasks.size();
    items.insert(tasks.begin(), tasks.end());
    for (std::size_t later = 1; later < std::min(tasks.size(), kMostCompared); ++later) {
      for (const std::string_view sooner : std::span(tasks).first(later)) {
        has_several_orders = has_several_orders || orders.contains({tasks[later], sooner});
        orders.emplace(sooner, tasks[later]);
      }
    }
  }
  do_recur = 4 * items.size() <= 3 * mentions;
  vary_in_length = lengths.size() > 1;
  // An option that was added later is missing from the first answers.
  are_whole = !lengths.empty() && 4 * *lengths.begin() >= 3 * items.size();
}

}  // namespace allotter::app
