#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <type_traits>
#include <variant>
#include <vector>

#include "allotter/error.hpp"
#include "allotter/pair_table.hpp"
#include "core/base/constants.hpp"
#include "core/base/platform.hpp"
#include "core/pairs/distances.hpp"

/// How a PairTable holds its cells: as a strided matrix, as compressed sparse rows, or as points whose
/// distances are computed on demand. All three have `rows`, `columns`, `at` and `for_row`, so one template
/// serves them. A cell of sparse rows costs a binary search.
namespace allotter {

/// A strided view of a matrix.
template <class T>
struct Matrix {
  using Value = T;

  const T* data = nullptr;
  Index rows = 0;
  Index columns = 0;
  std::ptrdiff_t row_stride = 0;
  std::ptrdiff_t column_stride = 1;

  [[nodiscard]] const T* row(Index index) const { return data + index * row_stride; }
  [[nodiscard]] T at(Index row_index, Index column) const { return row(row_index)[column * column_stride]; }
  [[nodiscard]] Matrix transposed() const { return {data, columns, rows, column_stride, row_stride}; }
  [[nodiscard]] std::size_t cells() const { return capped_cells(rows, columns); }

  /// Calls visit(column, value) for each cell of a row.
  template <class Visit>
  void for_row(Index index, Visit visit) const {
    for (Index column = 0; column < columns; ++column) visit(column, at(index, column));
  }
};

/// Compressed rows. Those of a PairTable are in order of column.
template <class T>
struct SparseMatrix {
  using Value = T;

  Index rows = 0;
  Index columns = 0;
  std::vector<std::size_t> start{0};
  std::vector<Index> column;
  std::vector<T> value;

  [[nodiscard]] std::size_t cells() const { return column.size(); }

  /// The cell must exist, and the row be in order.
  [[nodiscard]] T at(Index row, Index column_index) const {
    const Index* first = column.data();
    return value[std::lower_bound(first + start[row], first + start[row + 1], column_index) - first];
  }

  void add(Index column_index, const T& cell) {
    column.push_back(column_index);
    value.push_back(cell);
  }
  void end_row() {
    start.push_back(column.size());
    ++rows;
  }

  template <class Visit>
  void for_row(Index index, Visit visit) const {
    for (std::size_t k = start[index]; k < start[index + 1]; ++k) visit(column[k], value[k]);
  }

  /// Builds the rows from entries(add), which calls add(row, column, value) for each and runs twice.
  /// A row keeps its entries in the order given.
  template <class Entries>
  static SparseMatrix gather(Index rows, Index columns, Entries entries) {
    SparseMatrix matrix{rows, columns, std::vector<std::size_t>(static_cast<std::size_t>(rows) + 2), {}, {}};
    auto& next = matrix.start;
    entries([&](Index row, Index, const T&) { ++next[static_cast<std::size_t>(row) + 2]; });
    for (std::size_t k = 1; k < next.size(); ++k) next[k] += next[k - 1];
    reserve_huge(matrix.column, next.back());
    reserve_huge(matrix.value, next.back());
    matrix.column.resize(next.back());
    matrix.value.resize(next.back());
    entries([&](Index row, Index column_index, const T& cell) {
      const std::size_t k = next[row + 1]++;
      matrix.column[k] = column_index;
      matrix.value[k] = cell;
    });
    next.pop_back();
    return matrix;
  }

  [[nodiscard]] SparseMatrix transposed() const {
    return gather(columns, rows, [&](auto put) {
      for (Index row = 0; row < rows; ++row) {
        for_row(row, [&](Index column_index, const T& cell) { put(column_index, row, cell); });
      }
    });
  }
};

template <class M>
inline constexpr bool kIsDense = !std::is_same_v<M, SparseMatrix<typename M::Value>>;
template <class M>
inline constexpr bool kIsComputed = std::is_same_v<M, Distances>;

/// Rows are agents. A list of floats is widened to doubles, which loses nothing.
struct detail::PairStorage {
  static PairTable table_of(Distances points) {
    const Index agents = points.rows;
    const Index tasks = points.columns;
    return {agents, tasks, {std::move(points), nullptr}};
  }

  std::variant<Matrix<float>, Matrix<double>, Matrix<std::int64_t>, SparseMatrix<double>,
               SparseMatrix<std::int64_t>, Distances>
      cells;
  std::shared_ptr<const void> owner;
};

/// Calls visit(agent, task, cell) for each stored cell, in the cell's own type.
template <class Visit>
void for_cells(const PairTable& table, Visit visit) {
  std::visit(
      [&](const auto& cells) {
        for (Index agent = 0; agent < cells.rows; ++agent)
          cells.for_row(agent, [&](Index task, auto cell) { visit(agent, task, cell); });
      },
      table.storage().cells);
}

/// Thrown by PairTable::list. It carries the pair, so that a reader can name the line.
struct RepeatedPair : InputError {
  RepeatedPair(const std::string& message, Pair repeated) : InputError(message), pair(repeated) {}
  Pair pair;
};

}  // namespace allotter
