#include "match/lap/drop_in.hpp"

#include <cmath>
#include <vector>

#include "match/lap/lap.hpp"
#include "match/lap/small_kernels.hpp"

namespace allotter::match {
namespace {

/// Past this many cells, shortlists beat whole rows.
constexpr std::size_t kMostSmallCells = 200'000;

/// Returns false if a double cannot hold every sum of the cells.
template <class T>
bool copy_padded(const Matrix<T>& matrix, const small::Work& work) {
  bool fits = true;
  for (Index row = 0; row < matrix.rows; ++row) {
    double* const cells = work.cells + std::ptrdiff_t{row} * work.stride;
    if (matrix.column_stride == 1) {
      std::copy_n(matrix.row(row), matrix.columns, cells);
    } else {
      matrix.for_row(row, [&](Index column, T cell) { cells[column] = static_cast<double>(cell); });
    }
    std::fill(cells + matrix.columns, cells + work.stride, cells[0]);
    if constexpr (std::is_integral_v<T>)
      fits = fits &&
             std::all_of(cells, cells + matrix.columns, [](double cell) { return std::abs(cell) < 0x1p52; });
  }
  return fits;
}

template <class T>
T* aligned_buffer(std::vector<T>& buffer, std::size_t count) {
  constexpr std::size_t kLine = 64;
  if (buffer.size() < count + kLine) buffer.resize(count + kLine);
  return buffer.data() + (kLine - reinterpret_cast<std::uintptr_t>(buffer.data()) % kLine) / sizeof(T);
}

template <class T>
bool solve_if_small(const Matrix<T>& matrix, const LapRequest& request, std::span<Index> column_of) {
  if (matrix.cells() > kMostSmallCells) return false;
  thread_local std::vector<double> reals;
  thread_local std::vector<Index> indices;
  const bool is_tall = matrix.rows > matrix.columns;
  const Matrix<T> wide = is_tall ? matrix.transposed() : matrix;
  const Index stride = (wide.columns + small::kLanes - 1) / small::kLanes * small::kLanes;
  double* const buffer = aligned_buffer(reals, (wide.rows + 6) * stride);
  const small::Work work{
      wide.rows,        wide.columns,        stride, request.sense == Sense::minimize ? 1.0 : -1.0,
      request.cost_cap, buffer + 6 * stride, buffer, aligned_buffer(indices, 3 * stride)};
  if (!copy_padded(wide, work) || !small::solve(work)) return false;
  for (Index row = 0; row < wide.rows; ++row) {
    const Index column = work.column_of()[row];
    column_of[is_tall ? column : row] = is_tall ? row : column;
  }
  return true;
}

/// When maximising, such a cell is invalid here, though a PairTable would take it for a forbidden pair.
template <class T>
bool holds_plus_infinity(const Matrix<T>& matrix) {
  const Matrix<T> in_order = matrix.row_stride == 1 ? matrix.transposed() : matrix;
  bool found = false;
  for (Index row = 0; row < in_order.rows && std::is_floating_point_v<T>; ++row)
    in_order.for_row(row, [&](Index, T cell) { found |= static_cast<double>(cell) == kInfinity; });
  return found;
}

template <class T>
PairTable capped_table(const Matrix<T>& matrix, double cost_cap) {
  if (cost_cap == kInfinity)
    return PairTable::view(matrix.data, matrix.rows, matrix.columns, matrix.row_stride, matrix.column_stride);
  std::vector<double> cells;
  cells.reserve(matrix.cells());
  for (Index row = 0; row < matrix.rows; ++row)
    matrix.for_row(row,
                   [&](Index, T cell) { cells.push_back(std::min(static_cast<double>(cell), cost_cap)); });
  return PairTable::matrix(matrix.rows, matrix.columns, std::move(cells));
}

}  // namespace

template <PairValue T>
LapEnding solve_lap(const Matrix<T>& matrix, const LapRequest& request, std::span<Index> column_of) {
  std::ranges::fill(column_of, kNone);
  if (matrix.cells() == 0 || solve_if_small(matrix, request, column_of)) return LapEnding::solved;
  if (request.sense == Sense::maximize && holds_plus_infinity(matrix)) return LapEnding::invalid;
  Problem problem{capped_table(matrix, request.cost_cap), request.sense};
  try {
    const Options options{.threads = request.threads};
    Run run(options, {"auto"});
    Result result = solve_one_to_one(problem, run, Precision::rounded);
    problem.partial = result.summary.status == Status::infeasible;
    if (problem.partial) require_valid_cells(problem.table, problem.sense);
    if (problem.partial) result = solve_one_to_one(problem, run, Precision::rounded);
    tidy_plan(problem, result.plan);
    for (const auto [row, column] : result.plan) column_of[row] = column;
  } catch (const InvalidCell&) {
    return LapEnding::invalid;
  } catch (const InputError&) {
    return LapEnding::invalid;
  }
  return problem.partial ? LapEnding::partial : LapEnding::solved;
}

template LapEnding solve_lap(const Matrix<float>&, const LapRequest&, std::span<Index>);
template LapEnding solve_lap(const Matrix<double>&, const LapRequest&, std::span<Index>);
template LapEnding solve_lap(const Matrix<std::int64_t>&, const LapRequest&, std::span<Index>);

}  // namespace allotter::match
