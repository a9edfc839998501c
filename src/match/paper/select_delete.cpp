#include "match/paper/select_delete.hpp"

#include <algorithm>
#include <array>
#include <deque>

#include "core/base/lists.hpp"

namespace allotter::match {
namespace {

/// The allowed pairs that the pins leave, best first.
Plan pairs_by_merit(const Problem& problem) {
  const Vacancies open = vacancies_of(problem, problem.pins);
  std::vector<std::pair<Number, Pair>> cells;
  for_cells(problem.table, [&](Index agent, Index task, const Number& cell) {
    if (std::isinf(cell.to_double()) || open.of_agents[agent] == 0 || open.of_tasks[task] == 0) return;
    cells.emplace_back(negated_if_maximising(problem, cell), Pair{agent, task});
  });
  std::ranges::sort(cells, std::less());
  return mapped(cells, [](const auto& cell) { return cell.second; });
}

/// A line is a row or a column. The tasks' columns are numbered first, and the agents' rows follow.
class MarkedCells {
 public:
  explicit MarkedCells(const Problem& problem)
      : agents_(problem.table.agents()), tasks_(problem.table.tasks()), lines_(agents_ + tasks_) {
    for (const Pair& pin : problem.pins) {
      for (const Index line : lines_of(pin)) lines_[line].is_assigned = true;
    }
    std::vector<Index> seen(lines_.size());
    for (const Pair& pair : pairs_by_merit(problem)) {
      const auto [column, row] = lines_of(pair);
      const Index rank = std::min(seen[column]++, seen[row]++);
      if (problem.objective == Objective::sum && rank >= 2) continue;
      for (const Index line : {column, row}) {
        lines_[line].cells.push_back(cells_.size());
        ++lines_[line].marks;
      }
      cells_.push_back(pair);
    }
    is_marked_.assign(cells_.size(), true);
    worst_ = cells_.size();
    for (Index line = 0; line < std::ssize(lines_); ++line) queue_if_forced(line);
  }

  /// Takes the next step, if there is one.
  std::optional<TraceStep> step() {
    for (; !forced_.empty(); forced_.pop_front()) {
      const Index index = forced_.front();
      const Line& line = lines_[index];
      if (line.is_assigned) continue;
      if (line.marks == 0)
        return {
            {TraceStep::Kind::dead_end, index < tasks_ ? Pair{kNone, index} : Pair{index - tasks_, kNone}}};
      const Pair pair =
          cells_[*std::ranges::find_if(line.cells, [&](std::size_t cell) { return is_marked_[cell]; })];
      for (const Index own : lines_of(pair)) lines_[own].is_assigned = true;
      for (const Index own : lines_of(pair)) {
        for (const std::size_t cell : lines_[own].cells) unmark(cell);
      }
      return {{TraceStep::Kind::select, pair}};
    }
    while (worst_ > 0 && !is_marked_[worst_ - 1]) --worst_;
    if (worst_ == 0) return std::nullopt;
    unmark(worst_ - 1);
    return {{TraceStep::Kind::remove, cells_[worst_ - 1]}};
  }

 private:
  struct Line {
    std::vector<std::size_t> cells;
    Index marks = 0;
    bool is_assigned = false;
  };

  [[nodiscard]] std::array<Index, 2> lines_of(Pair pair) const { return {pair.task, tasks_ + pair.agent}; }

  void queue_if_forced(Index line) {
    const bool must_be_filled = line < tasks_ ? tasks_ <= agents_ : agents_ <= tasks_;
    if (must_be_filled && lines_[line].marks <= 1) forced_.push_back(line);
  }

  void unmark(std::size_t cell) {
    if (!is_marked_[cell]) return;
    is_marked_[cell] = false;
    for (const Index line : lines_of(cells_[cell])) {
      --lines_[line].marks;
      queue_if_forced(line);
    }
  }

  Index agents_;
  Index tasks_;
  std::vector<Line> lines_;
  /// The cells marked at first, best first.
  Plan cells_;
  std::vector<bool> is_marked_;
  /// No cell from here on is marked.
  std::size_t worst_ = 0;
  std::deque<Index> forced_;
};

}  // namespace

Plan select_delete(const Problem& problem, bool trace_all, std::vector<TraceStep>& trace, Run& run) {
  if (stored_cells(problem.table) > 50'000'000)
    throw InputError("the methods sda and dsa sort every pair, and take at most 50 million; use auto");
  Plan plan = problem.pins;
  if (run.should_stop()) return plan;
  MarkedCells cells(problem);
  for (std::size_t steps = 1; const auto step = cells.step(); ++steps) {
    const bool is_dead_end = step->kind == TraceStep::Kind::dead_end;
    if (trace_all || is_dead_end) trace.push_back(*step);
    if (step->kind == TraceStep::Kind::select) plan.push_back(step->pair);
    if (is_dead_end || (steps % 4096 == 0 && run.should_stop())) break;
  }
  return plan;
}

}  // namespace allotter::match
