#pragma once

#include <string>
#include <utility>
#include <vector>

#include "match/matching/orientation.hpp"
#include "match/model/window.hpp"

namespace allotter::match {

/// Rows that between them can use only `columns`, which are one fewer. By Hall's theorem such a set
/// exists whenever a full matching does not.
struct Shortage {
  std::vector<Index> rows;
  std::vector<Index> columns;
};

/// Each column's row, given each row's column.
std::vector<Index> owners(const std::vector<Index>& held, Index columns);

/// The smallest shortage that grows from one of the first few free rows of a largest matching.
template <class M>
Shortage find_shortage(const M& matrix, const Window<typename M::Value>& window,
                       const std::vector<Index>& held) {
  std::size_t most = held.size();
  const std::vector<Index> owner = owners(held, matrix.columns);
  Shortage smallest;
  std::vector<Index> seen_from(matrix.columns, kNone);
  for (Index root = 0, tried = 0; root < matrix.rows && tried < 8; ++root) {
    if (held[root] != kNone) continue;
    ++tried;
    Shortage found{{root}, {}};
    for (std::size_t k = 0; k < found.rows.size() && found.rows.size() <= most; ++k) {
      matrix.for_row(found.rows[k], [&](Index column, auto cell) {
        if (!window.allows(cell) || std::exchange(seen_from[column], root) == root) return;
        found.columns.push_back(column);
        found.rows.push_back(owner[column]);
      });
    }
    if (found.rows.size() > most) continue;
    most = found.rows.size() - 1;
    smallest = std::move(found);
  }
  return smallest;
}

/// "agents A and B can only take task X". With `of_columns`, the shortage's rows are the solver's columns.
std::string describe(const Shortage& shortage, const Problem& problem, const Orientation& orientation,
                     bool of_columns);

/// Why a largest matching is not full, in the user's names.
template <class M>
std::string explain_shortage(const M& matrix, const Window<typename M::Value>& window,
                             const std::vector<Index>& held, const Problem& problem,
                             const Orientation& orientation) {
  const Shortage of_rows = find_shortage(matrix, window, held);
  if (matrix.rows != matrix.columns) return describe(of_rows, problem, orientation, false);

  // One task that nobody can do shows, from the agents' side, as all of them competing for the rest.
  const std::vector<Index> owner = owners(held, matrix.columns);
  const Shortage of_columns = find_shortage(matrix.transposed(), window, owner);
  const Shortage& of_agents = orientation.turned() ? of_columns : of_rows;
  const Shortage& of_tasks = orientation.turned() ? of_rows : of_columns;
  std::string reason = describe(of_agents, problem, orientation, orientation.turned());
  if (of_agents.rows.size() > std::max<std::size_t>(of_tasks.rows.size(), 4)) {
    reason = describe(of_tasks, problem, orientation, !orientation.turned()) + ", and " + reason;
  }
  return reason;
}

}  // namespace allotter::match
