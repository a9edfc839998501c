#include "sparse_drop_ins.hpp"

#include <nanobind/ndarray.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "allotter/match.hpp"

namespace allotter::python {
namespace {

namespace nb = nanobind;

template <class T>
using Given = nb::ndarray<const T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using Positions = nb::ndarray<std::int64_t, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

/// The allowed pairs, in order of row, and where each is in the caller's arrays.
template <class T>
struct Pairs {
  std::vector<PairEntry<T>> entries;
  std::vector<std::int64_t> positions;
};

template <class T>
bool is_allowed(T value, bool maximize, bool skip_zeros) {
  if constexpr (std::is_floating_point_v<T>) {
    if (std::isinf(value) && (value < 0) == maximize) return false;
    if (!std::isfinite(value)) throw nb::value_error("matrix contains invalid numeric entries");
  }
  return value != 0 || !skip_zeros;
}

/// Of a pair that is listed twice, the better entry is kept.
template <class T>
Pairs<T> allowed_pairs(Index rows, Index columns, const Given<std::int64_t>& starts,
                       const Given<std::int64_t>& indices, const Given<T>& values, bool maximize,
                       bool skip_zeros) {
  const auto stored = static_cast<std::int64_t>(std::min(indices.size(), values.size()));
  Pairs<T> pairs;
  pairs.entries.reserve(stored);
  pairs.positions.reserve(stored);
  std::vector<std::int64_t> latest(columns, -1);
  for (Index row = 0; row < rows; ++row) {
    const std::int64_t begin = starts(row);
    const std::int64_t end = starts(row + 1);
    if (begin < 0 || begin > end || end > stored)
      throw nb::value_error("the row starts must be in order, and within the entries");
    const std::int64_t first_of_row = std::ssize(pairs.entries);
    for (std::int64_t at = begin; at < end; ++at) {
      const std::int64_t column = indices(at);
      const T value = values(at);
      if (column < 0 || column >= columns) throw nb::value_error("a column index is out of range");
      if (!is_allowed(value, maximize, skip_zeros)) continue;
      std::int64_t& slot = latest[column];
      if (slot < first_of_row) {
        slot = std::ssize(pairs.entries);
        pairs.entries.push_back({row, static_cast<Index>(column), value});
        pairs.positions.push_back(at);
      } else if (T& kept = pairs.entries[slot].value; maximize ? value > kept : value < kept) {
        kept = value;
        pairs.positions[slot] = at;
      }
    }
  }
  return pairs;
}

template <class T>
bool best_entries(std::size_t columns, const Given<std::int64_t>& starts, const Given<std::int64_t>& indices,
                  const Given<T>& values, const Positions& chosen, bool maximize, bool skip_zeros,
                  bool partial) {
  if (std::max(chosen.size(), columns) > std::numeric_limits<Index>::max())
    throw nb::value_error("the matrix has more than 2^31 rows or columns");
  if (starts.size() <= chosen.size()) throw nb::value_error("there must be one more row start than rows");
  const auto rows = static_cast<Index>(chosen.size());
  const nb::gil_scoped_release released;
  const Pairs<T> pairs =
      allowed_pairs(rows, static_cast<Index>(columns), starts, indices, values, maximize, skip_zeros);
  match::Problem problem{PairTable::list(rows, static_cast<Index>(columns), pairs.entries),
                         maximize ? Sense::maximize : Sense::minimize};
  match::Result result = match::solve(problem);
  const bool is_full = result.summary.status != Status::infeasible;
  if (!is_full && partial) {
    problem.partial = true;
    result = match::solve(problem);
  }
  std::vector<Index> column_of(rows, -1);
  for (const auto [row, column] : result.plan) column_of[row] = column;
  std::fill_n(chosen.data(), rows, -1);
  for (std::size_t at = 0; at < pairs.entries.size(); ++at) {
    const PairEntry<T>& entry = pairs.entries[at];
    if (column_of[entry.agent] == entry.task) chosen(entry.agent) = pairs.positions[at];
  }
  return is_full;
}

template <class T>
void add_overload(nb::module_& module) {
  using namespace nb::literals;
  module.def(
      "best_entries", best_entries<T>, "columns"_a, "starts"_a, "indices"_a, "values"_a.noconvert(),
      "chosen"_a.noconvert(), "maximize"_a = false, "skip_zeros"_a = false, "partial"_a = false,
      "Fills `chosen` with the position of each row's entry in the best plan, or -1. Returns whether a "
      "full matching exists. If none does, `partial` asks for the best of the largest.");
}

}  // namespace

void add_sparse_drop_ins(nb::module_& module) {
  add_overload<double>(module);
  add_overload<std::int64_t>(module);
}

}  // namespace allotter::python
