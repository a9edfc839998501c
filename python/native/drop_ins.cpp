// These use NumPy's C API directly. A small matrix is solved in about a microsecond, which is less than a
// binding library takes to pass one array.

#include "drop_ins.hpp"

#define NPY_NO_DEPRECATED_API NPY_1_22_API_VERSION
#include <numpy/arrayobject.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "core/base/platform.hpp"
#include "core/run/parallel.hpp"
#include "match/lap/drop_in.hpp"

namespace allotter::python {
namespace {

namespace nb = nanobind;
using match::LapEnding;

nb::object owned(PyObject* object) {
  if (object == nullptr) throw nb::python_error();
  return nb::steal(object);
}

PyArrayObject* array_of(nb::handle object) { return reinterpret_cast<PyArrayObject*>(object.ptr()); }

template <class T>
std::span<T> items_of(nb::handle array) {
  return {static_cast<T*>(PyArray_DATA(array_of(array))),
          static_cast<std::size_t>(PyArray_SIZE(array_of(array)))};
}

nb::object new_vector(npy_intp size, int type) { return owned(PyArray_SimpleNew(1, &size, type)); }

nb::object converted(nb::handle given, int type, int flags) {
  return owned(
      PyArray_FromAny(given.ptr(), PyArray_DescrFromType(type), 0, 0, flags | NPY_ARRAY_ALIGNED, nullptr));
}

/// Unsigned integers past the signed range are all lowered by 2^63, which keeps the best plan.
nb::object signed_copy(nb::handle given) {
  nb::object copy =
      converted(given, NPY_INT64, NPY_ARRAY_FORCECAST | NPY_ARRAY_ENSURECOPY | NPY_ARRAY_CARRAY);
  const auto cells = items_of<std::int64_t>(copy);
  if (std::ranges::any_of(cells, [](std::int64_t cell) { return cell < 0; })) {
    for (std::int64_t& cell : cells) cell ^= std::numeric_limits<std::int64_t>::min();
  }
  return copy;
}

/// As float32, float64 or int64, and the array itself where it is one of those.
nb::object solvable(nb::handle given, int flags) {
  nb::object array = PyArray_Check(given.ptr()) ? nb::borrow(given) : owned(PyArray_FROM_O(given.ptr()));
  const int type = PyArray_TYPE(array_of(array));
  if ((type == NPY_DOUBLE || type == NPY_FLOAT) && PyArray_ISBEHAVED_RO(array_of(array))) return array;
  if (PyTypeNum_ISUNSIGNED(type) && PyArray_ITEMSIZE(array_of(array)) == 8) return signed_copy(array);
  if (PyTypeNum_ISINTEGER(type)) return converted(array, NPY_INT64, 0);
  return converted(PyTypeNum_ISFLOAT(type) ? array.ptr() : given.ptr(), NPY_DOUBLE, flags);
}

using Cells = std::variant<Matrix<float>, Matrix<double>, Matrix<std::int64_t>>;

Cells cells_of(nb::handle object) {
  PyArrayObject* array = array_of(object);
  if (PyArray_NDIM(array) != 2) {
    throw nb::value_error(
        ("expected a matrix (2-D array), got a " + std::to_string(PyArray_NDIM(array)) + " array").c_str());
  }
  if (std::max(PyArray_DIM(array, 0), PyArray_DIM(array, 1)) > std::numeric_limits<Index>::max())
    throw nb::value_error("the matrix has more than 2^31 rows or columns");
  const auto view = [&]<class T>(T) -> Cells {
    constexpr auto kSize = static_cast<npy_intp>(sizeof(T));
    return Matrix<T>{static_cast<const T*>(PyArray_DATA(array)), static_cast<Index>(PyArray_DIM(array, 0)),
                     static_cast<Index>(PyArray_DIM(array, 1)), PyArray_STRIDE(array, 0) / kSize,
                     PyArray_STRIDE(array, 1) / kSize};
  };
  return PyArray_TYPE(array) == NPY_DOUBLE  ? view(0.0)
         : PyArray_TYPE(array) == NPY_FLOAT ? view(0.0F)
                                            : view(std::int64_t{});
}

/// One matrix and its answer.
struct Case {
  explicit Case(nb::object solvable)
      : array(std::move(solvable)),
        cells(cells_of(array)),
        rows(PyArray_DIM(array_of(array), 0)),
        columns(PyArray_DIM(array_of(array), 1)) {}

  /// Needs no GIL.
  void solve(const match::LapRequest& request, std::span<Index> column_of) {
    ending = std::visit([&](const auto& matrix) { return solve_lap(matrix, request, column_of); }, cells);
  }

  /// Taking the GIL back can cost a tiny case many times its own work.
  void solve_without_gil(const match::LapRequest& request, std::span<Index> column_of) {
    std::optional<nb::gil_scoped_release> released;
    if (rows * columns > 1000) released.emplace();
    solve(request, column_of);
  }

  nb::object array;
  Cells cells;
  npy_intp rows;
  npy_intp columns;
  LapEnding ending = LapEnding::solved;
};

constexpr const char* kInvalid = "matrix contains invalid numeric entries";

nb::object rows_and_columns(const Case& solved, std::span<const Index> column_of,
                            const std::string& place = {}) {
  if (solved.ending != LapEnding::solved)
    throw nb::value_error(
        (place + (solved.ending == LapEnding::invalid ? kInvalid : "cost matrix is infeasible")).c_str());
  const nb::object rows = new_vector(std::min(solved.rows, solved.columns), NPY_INT64);
  const nb::object columns = new_vector(std::min(solved.rows, solved.columns), NPY_INT64);
  auto* row_at = static_cast<std::int64_t*>(PyArray_DATA(array_of(rows)));
  auto* column_at = static_cast<std::int64_t*>(PyArray_DATA(array_of(columns)));
  for (npy_intp row = 0; row < solved.rows; ++row) {
    if (column_of[row] == kNone) continue;
    *row_at++ = row;
    *column_at++ = column_of[row];
  }
  return owned(PyTuple_Pack(2, rows.ptr(), columns.ptr()));
}

Sense sense_of(bool maximize) { return maximize ? Sense::maximize : Sense::minimize; }

bool truth_of(nb::handle object) {
  const int truth = PyObject_IsTrue(object.ptr());
  if (truth < 0) throw nb::python_error();
  return truth != 0;
}

nb::object linear_sum_assignment(nb::handle costs, nb::handle maximize) {
  Case one(solvable(costs, 0));
  std::vector<Index> column_of(one.rows);
  one.solve_without_gil({sense_of(truth_of(maximize))}, column_of);
  return rows_and_columns(one, column_of);
}

nb::list linear_sum_assignment_batch(const nb::iterable& matrices, nb::handle maximize, int threads) {
  if (threads < 0) throw nb::value_error("threads must be 0 or more");
  std::vector<Case> cases;
  std::vector<std::vector<Index>> answers;
  std::size_t cells = 0;
  for (const nb::handle matrix : matrices) {
    answers.emplace_back(cases.emplace_back(solvable(matrix, 0)).rows);
    cells += cases.back().rows * cases.back().columns;
  }
  const match::LapRequest request{.sense = sense_of(truth_of(maximize)), .threads = 1};
  const std::size_t useful = std::min(cases.size(), cells / 10'000 + 1);
  std::atomic<std::size_t> next = 0;
  std::optional<nb::python_error> interrupt;
  {
    const nb::gil_scoped_release released;
    run_together(
        static_cast<int>(std::min<std::size_t>(threads > 0 ? threads : platform::usable_cores(), useful)),
        [&](int thread) {
          for (std::size_t at = 0, unchecked = 0; (at = next++) < cases.size();) {
            cases[at].solve(request, answers[at]);
            unchecked += cases[at].rows * cases[at].columns;
            if (thread > 0 || unchecked < 10'000'000) continue;
            unchecked = 0;
            const nb::gil_scoped_acquire acquired;
            if (PyErr_CheckSignals() == 0) continue;
            interrupt.emplace();
            next = cases.size();
          }
        });
  }
  if (interrupt) throw std::move(*interrupt);
  nb::list results;
  for (std::size_t at = 0; at < cases.size(); ++at)
    results.append(rows_and_columns(cases[at], answers[at], "matrix " + std::to_string(at) + ": "));
  return results;
}

/// As lap does, with no limit: rows that have only infinite cells left take those.
void pair_the_rest(std::span<Index> column_of, std::span<Index> row_of) {
  auto column = row_of.begin();
  for (Index row = 0; row < std::ssize(column_of); ++row) {
    if (column_of[row] != kNone) continue;
    column = std::find(column, row_of.end(), kNone);
    if (column == row_of.end()) return;
    column_of[row] = static_cast<Index>(column - row_of.begin());
    *column = row;
  }
}

nb::object lapjv(nb::handle costs, nb::handle extend_cost, nb::handle cost_limit, nb::handle return_cost) {
  if (!PyArray_Check(costs.ptr()))
    nb::raise_type_error("Argument 'cost' has incorrect type (expected numpy.ndarray, got %s)",
                         Py_TYPE(costs.ptr())->tp_name);
  double limit = PyFloat_AsDouble(cost_limit.ptr());
  if (limit == -1 && PyErr_Occurred() != nullptr) throw nb::python_error();
  if (std::isnan(limit)) limit = kInfinity;
  if (PyArray_NDIM(array_of(costs)) != 2) throw nb::value_error("2-dimensional array expected");
  const bool keeps_values = limit < kInfinity || PyArray_ISUNSIGNED(array_of(costs));
  const nb::object values = keeps_values ? converted(costs, NPY_DOUBLE, NPY_ARRAY_FORCECAST) : nb::object();
  Case one(solvable(limit < kInfinity ? values.ptr() : costs.ptr(), NPY_ARRAY_FORCECAST));
  if (one.rows != one.columns && !truth_of(extend_cost)) {
    throw nb::value_error(
        "Square cost array expected. If cost is intentionally non-square, pass extend_cost=True.");
  }
  const nb::object x = new_vector(one.rows, NPY_INT32);
  const nb::object y = new_vector(one.columns, NPY_INT32);
  const auto column_of = items_of<Index>(x);
  const auto row_of = items_of<Index>(y);
  // Leaving a row and a column apart costs the limit. A pair that costs just that much is kept.
  one.solve_without_gil({.cost_cap = std::nextafter(limit, kInfinity)}, column_of);
  if (one.ending == LapEnding::invalid) throw nb::value_error(kInvalid);
  std::ranges::fill(row_of, kNone);
  double total = 0;
  std::visit(
      [&](const auto& matrix) {
        for (Index row = 0; row < matrix.rows; ++row) {
          Index& column = column_of[row];
          if (column != kNone && static_cast<double>(matrix.at(row, column)) > limit) column = kNone;
          if (column == kNone) continue;
          row_of[column] = row;
          total += static_cast<double>(matrix.at(row, column));
        }
      },
      keeps_values ? cells_of(values) : one.cells);
  if (one.ending == LapEnding::partial) {
    pair_the_rest(column_of, row_of);
    total = kInfinity;
  }
  return truth_of(return_cost) ? nb::make_tuple(total, x, y) : nb::make_tuple(x, y);
}

}  // namespace

void add_drop_ins(nb::module_& module) {
  using namespace nb::literals;
  if (_import_array() < 0) throw nb::python_error();
  module.def("linear_sum_assignment", linear_sum_assignment, "cost_matrix"_a.none(),
             "maximize"_a.none() = false,
             "The rows and columns of the best sum, as from scipy.optimize.linear_sum_assignment.");
  module.def("linear_sum_assignment_batch", linear_sum_assignment_batch, "cost_matrices"_a,
             "maximize"_a.none() = false, "threads"_a = 0,
             "linear_sum_assignment of each matrix, on several threads. 0 means every usable core.");
  module.def("lapjv", lapjv, "cost"_a.none(), "extend_cost"_a.none() = false,
             "cost_limit"_a.none() = kInfinity, "return_cost"_a.none() = true,
             "The least sum, each row's column and each column's row, as from lap.lapjv.");
  // Pickled by name, as Python's own functions are. A wrapper in Python would slow every call.
  nb::module_::import_("copyreg").attr("pickle")(
      nb::object(module.attr("lapjv")).type(),
      nb::module_::import_("operator").attr("attrgetter")("__name__"));
}

}  // namespace allotter::python
