#pragma once

#include <algorithm>
#include <vector>

#include "allotter/match.hpp"
#include "core/pair_storage.hpp"

namespace allotter::match {

/// The solver's view of a problem: pinned agents and tasks are gone, and the rows are the smaller side.
class Orientation {
 public:
  /// The pins must be distinct. A square problem is turned if `prefer_turned`.
  Orientation(const Problem& problem, bool prefer_turned)
      : Orientation(unpinned(problem.table.agents(), problem.pins, &Pair::agent),
                    unpinned(problem.table.tasks(), problem.pins, &Pair::task), prefer_turned,
                    !problem.pins.empty()) {}

  /// The part that has these rows and columns, which must be in order.
  [[nodiscard]] Orientation part(std::vector<Index> rows, std::vector<Index> columns) const {
    for (Index& row : rows) row = rows_[row];
    for (Index& column : columns) column = columns_[column];
    if (turned_) rows.swap(columns);
    return {std::move(rows), std::move(columns), turned_, true};
  }

  /// Whether the rows are tasks.
  [[nodiscard]] bool turned() const { return turned_; }
  /// The agent or task of each row and column.
  [[nodiscard]] const std::vector<Index>& rows() const { return rows_; }
  [[nodiscard]] const std::vector<Index>& columns() const { return columns_; }

  [[nodiscard]] Pair pair(Index row, Index column) const {
    return turned_ ? Pair{columns_[column], rows_[row]} : Pair{rows_[row], columns_[column]};
  }

  /// Returns use(matrix), with the table's cells in this orientation and contiguous rows. They are copied
  /// only if the table does not already have that form.
  template <class T, class Use>
  [[nodiscard]] auto with_cells(const Matrix<T>& table, Use use) const {
    const Matrix<T> source = turned_ ? table.transposed() : table;
    if (!is_part_ && source.column_stride == 1) return use(source);
    const auto height = static_cast<Index>(rows_.size());
    const auto width = static_cast<Index>(columns_.size());
    const auto copy = std::make_unique_for_overwrite<T[]>(rows_.size() * columns_.size());
    // A strip of rows at a time, so that a transposed source is read in whole cache lines.
    constexpr std::size_t kStrip = 16;
    for (std::size_t top = 0; top < rows_.size(); top += kStrip) {
      for (Index column = 0; column < width; ++column) {
        for (std::size_t row = top; row < std::min(top + kStrip, rows_.size()); ++row) {
          copy[row * width + column] = source.at(rows_[row], columns_[column]);
        }
      }
    }
    return use(Matrix<T>{copy.get(), height, width, width, 1});
  }

  template <class T, class Use>
  [[nodiscard]] auto with_cells(const SparseMatrix<T>& table, Use use) const {
    if (!is_part_ && !turned_) return use(table);
    const auto agent_at = positions(turned_ ? columns_ : rows_, table.rows);
    const auto task_at = positions(turned_ ? rows_ : columns_, table.columns);
    const auto entries = [&](auto add) {
      for (Index agent = 0; agent < table.rows; ++agent) {
        table.for_row(agent, [&](Index task, T cell) {
          const Index a = agent_at[agent];
          const Index t = task_at[task];
          if (a != kNone && t != kNone) add(turned_ ? t : a, turned_ ? a : t, cell);
        });
      }
    };
    return use(SparseMatrix<T>::gather(static_cast<Index>(rows_.size()), static_cast<Index>(columns_.size()),
                                       entries));
  }

  template <class Use>
  [[nodiscard]] auto with_cells(const Distances& table, Use use) const {
    return use((turned_ ? table.transposed() : table).part(rows_, columns_));
  }

 private:
  Orientation(std::vector<Index> agents, std::vector<Index> tasks, bool prefer_turned, bool is_part)
      : is_part_(is_part),
        turned_(agents.size() > tasks.size() || (agents.size() == tasks.size() && prefer_turned)),
        rows_(std::move(turned_ ? tasks : agents)),
        columns_(std::move(turned_ ? agents : tasks)) {}

  static std::vector<Index> unpinned(Index count, const Plan& pins, Index Pair::* side) {
    std::vector<Index> indices(count);
    for (Index index = 0; index < count; ++index) indices[index] = index;
    for (const Pair& pin : pins) indices[pin.*side] = kNone;
    std::erase(indices, kNone);
    return indices;
  }

  static std::vector<Index> positions(const std::vector<Index>& kept, Index count) {
    std::vector<Index> position(count, kNone);
    for (std::size_t k = 0; k < kept.size(); ++k) position[kept[k]] = static_cast<Index>(k);
    return position;
  }

  bool is_part_;
  bool turned_;
  std::vector<Index> rows_;
  std::vector<Index> columns_;
};

}  // namespace allotter::match
