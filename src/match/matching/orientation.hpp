#pragma once

#include <algorithm>
#include <vector>

#include "core/base/lists.hpp"
#include "match/model/problem.hpp"

namespace allotter::match {

/// A table's cells in some orientation. It may refer to the table.
template <class M>
struct Oriented {
  const M* unchanged = nullptr;
  M changed = {};
  std::unique_ptr<typename M::Value[]> storage = {};

  const M& operator*() const { return unchanged != nullptr ? *unchanged : changed; }
};

/// The solver's view of a problem: pinned agents and tasks are gone, and the rows are the smaller side.
class Orientation {
 public:
  /// The pins must be distinct. A square problem is transposed if `prefer_transposed`.
  Orientation(const Problem& problem, bool prefer_transposed)
      : Orientation(unpinned(problem.table.agents(), problem.pins, &Pair::agent),
                    unpinned(problem.table.tasks(), problem.pins, &Pair::task), prefer_transposed,
                    !problem.pins.empty()) {}

  /// A whole matrix as it stands, whose rows count as agents.
  Orientation(Index rows, Index columns)
      : Orientation(indices_below(rows), indices_below(columns), false, false) {}

  /// Each agent and task comes once for each of its open places. Only for a table that is not a list.
  static Orientation of_places(const std::vector<Index>& of_agents, const std::vector<Index>& of_tasks) {
    const auto repeated = [](const std::vector<Index>& places) {
      std::vector<Index> members;
      for (Index member = 0; member < std::ssize(places); ++member)
        members.insert(members.end(), places[member], member);
      return members;
    };
    return {repeated(of_agents), repeated(of_tasks), false, true};
  }

  /// The part that has these rows and columns, which must be in order.
  [[nodiscard]] Orientation part(std::vector<Index> rows, std::vector<Index> columns) const {
    for (Index& row : rows) row = rows_[row];
    for (Index& column : columns) column = columns_[column];
    if (transposed_) rows.swap(columns);
    return {std::move(rows), std::move(columns), transposed_, true};
  }

  /// Whether the rows are tasks.
  [[nodiscard]] bool transposed() const { return transposed_; }
  /// The agent or task of each row and column.
  [[nodiscard]] const std::vector<Index>& rows() const { return rows_; }
  [[nodiscard]] const std::vector<Index>& columns() const { return columns_; }

  [[nodiscard]] Pair pair(Index row, Index column) const {
    return transposed_ ? Pair{columns_[column], rows_[row]} : Pair{rows_[row], columns_[column]};
  }

  /// The table's cells in this orientation, with contiguous rows. They are copied only if they lack that
  /// form.
  template <class T>
  [[nodiscard]] Oriented<Matrix<T>> cells_of(const Matrix<T>& table) const {
    const Matrix<T> source = transposed_ ? table.transposed() : table;
    if (!is_part_ && source.column_stride == 1) return {nullptr, source};
    const auto height = static_cast<Index>(rows_.size());
    const auto width = static_cast<Index>(columns_.size());
    auto copy = std::make_unique_for_overwrite<T[]>(rows_.size() * columns_.size());
    platform::advise_huge(copy.get(), rows_.size() * columns_.size() * sizeof(T));
    // A transposed source is read a tile at a time, so that its cache lines are used whole.
    const Index tile = source.column_stride == 1 ? width : 64;
    for (Index left = 0; left < width; left += tile) {
      const Index right = left + std::min(tile, width - left);
      for (std::size_t row = 0; row < rows_.size(); ++row) {
        const T* const from = source.row(rows_[row]);
        T* const to = copy.get() + row * width;
        for (Index column = left; column < right; ++column)
          to[column] = from[columns_[column] * source.column_stride];
      }
    }
    const Matrix<T> view{copy.get(), height, width, width, 1};
    return {nullptr, view, std::move(copy)};
  }

  template <class T>
  [[nodiscard]] Oriented<SparseMatrix<T>> cells_of(const SparseMatrix<T>& table) const {
    if (!is_part_ && !transposed_) return {&table};
    const auto agent_at = positions_in(transposed_ ? columns_ : rows_, table.rows);
    const auto task_at = positions_in(transposed_ ? rows_ : columns_, table.columns);
    const auto entries = [&](auto add) {
      for (Index agent = 0; agent < table.rows; ++agent) {
        table.for_row(agent, [&](Index task, T cell) {
          const Index a = agent_at[agent];
          const Index t = task_at[task];
          if (a != kNone && t != kNone) add(transposed_ ? t : a, transposed_ ? a : t, cell);
        });
      }
    };
    return {nullptr, SparseMatrix<T>::gather(static_cast<Index>(rows_.size()),
                                             static_cast<Index>(columns_.size()), entries)};
  }

  [[nodiscard]] Oriented<Distances> cells_of(const Distances& table) const {
    return {nullptr, (transposed_ ? table.transposed() : table).part(rows_, columns_)};
  }

 private:
  Orientation(std::vector<Index> agents, std::vector<Index> tasks, bool prefer_transposed, bool is_part)
      : is_part_(is_part),
        transposed_(agents.size() > tasks.size() || (agents.size() == tasks.size() && prefer_transposed)),
        rows_(std::move(transposed_ ? tasks : agents)),
        columns_(std::move(transposed_ ? agents : tasks)) {}

  static std::vector<Index> unpinned(Index count, const Plan& pins, Index Pair::* side) {
    std::vector<Index> indices = indices_below(count);
    for (const Pair& pin : pins) indices[pin.*side] = kNone;
    std::erase(indices, kNone);
    return indices;
  }

  bool is_part_;
  bool transposed_;
  std::vector<Index> rows_;
  std::vector<Index> columns_;
};

}  // namespace allotter::match
