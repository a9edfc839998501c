#include "allotter/pair_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <string_view>
#include <unordered_set>
#include <utility>

#include "core/pairs/pair_storage.hpp"

namespace allotter {
namespace {

using Names = std::shared_ptr<const std::vector<std::string>>;

void require_size(Index agents, Index tasks) {
  if (agents < 0 || tasks < 0) throw InputError("the numbers of agents and tasks cannot be negative");
}

Names checked_names(std::vector<std::string> names, Index count, std::string_view kind) {
  if (names.empty()) return nullptr;
  if (std::cmp_not_equal(names.size(), count)) {
    throw InputError(fmt::format("{} names were given for {} {}s", names.size(), count, kind));
  }
  // Numbered names mostly come in order, and then need no search for repeats.
  const auto rank = [](std::string_view name) { return std::pair(name.size(), name); };
  if (std::ranges::adjacent_find(names, std::greater_equal(), rank) != names.end()) {
    std::unordered_set<std::string_view> seen(names.size());
    for (const std::string& name : names) {
      if (!seen.insert(name).second)
        throw InputError(fmt::format("the {} name '{}' is repeated", kind, name));
    }
  }
  return std::make_shared<const std::vector<std::string>>(std::move(names));
}

std::string name_at(const Names& names, Index index) {
  return names ? names->at(index) : std::to_string(std::int64_t{index} + 1);
}

template <class T>
void sort_rows(SparseMatrix<T>& matrix) {
  std::vector<std::pair<Index, T>> cells;
  for (Index row = 0; row < matrix.rows; ++row) {
    cells.clear();
    matrix.for_row(row, [&](Index column, T value) { cells.emplace_back(column, value); });
    std::ranges::sort(cells, {}, &std::pair<Index, T>::first);
    for (std::size_t k = 0; k < cells.size(); ++k) {
      const auto [column, value] = cells[k];
      if (k > 0 && cells[k - 1].first == column) {
        throw RepeatedPair(fmt::format("the pair of agent {} and task {} is repeated", row + 1, column + 1),
                           {row, column});
      }
      matrix.column[matrix.start[row] + k] = column;
      matrix.value[matrix.start[row] + k] = value;
    }
  }
}

template <class T>
std::optional<Number> allowed(T value) {
  if constexpr (std::is_integral_v<T>) {
    return value;
  } else {
    if (std::isinf(value)) return std::nullopt;
    return static_cast<double>(value);
  }
}

template <class Dense>
std::optional<Number> find(const Dense& matrix, Index row, Index column) {
  return allowed(matrix.at(row, column));
}

template <class T>
std::optional<Number> find(const SparseMatrix<T>& matrix, Index row, Index column) {
  const Index* columns = matrix.column.data();
  const Index* end = columns + matrix.start[row + 1];
  const Index* found = std::lower_bound(columns + matrix.start[row], end, column);
  if (found == end || *found != column) return std::nullopt;
  return allowed(matrix.value[found - columns]);
}

}  // namespace

PairTable::PairTable(Index agents, Index tasks, detail::PairStorage storage)
    : agents_(agents), tasks_(tasks), storage_(std::make_shared<detail::PairStorage>(std::move(storage))) {}

template <PairValue T>
PairTable PairTable::view(const T* data, Index agents, Index tasks, std::ptrdiff_t agent_stride,
                          std::ptrdiff_t task_stride, std::shared_ptr<const void> owner) {
  require_size(agents, tasks);
  if (data == nullptr && agents > 0 && tasks > 0) throw InputError("the matrix is a null pointer");
  return {agents, tasks, {Matrix<T>{data, agents, tasks, agent_stride, task_stride}, std::move(owner)}};
}

template <PairValue T>
PairTable PairTable::matrix(Index agents, Index tasks, std::vector<T> values) {
  require_size(agents, tasks);
  if (values.size() != static_cast<std::uint64_t>(agents) * tasks) {
    throw InputError(fmt::format("{} values were given for a {} x {} matrix", values.size(), agents, tasks));
  }
  const auto owner = std::make_shared<const std::vector<T>>(std::move(values));
  return view(owner->data(), agents, tasks, tasks, 1, owner);
}

template <PairValue T>
PairTable PairTable::list(Index agents, Index tasks, const std::vector<PairEntry<T>>& entries) {
  require_size(agents, tasks);
  for (std::size_t k = 0; k < entries.size(); ++k) {
    const auto& [agent, task, value] = entries[k];
    if (agent < 0 || agent >= agents || task < 0 || task >= tasks) {
      throw InputError(fmt::format("entry {} has the indices ({}, {}), outside the {} x {} table", k, agent,
                                   task, agents, tasks));
    }
    if (std::isnan(static_cast<double>(value))) {
      throw InputError(fmt::format("the value of agent {} and task {} is NaN", agent + 1, task + 1));
    }
  }
  using Stored = std::conditional_t<std::is_integral_v<T>, T, double>;
  auto rows = SparseMatrix<Stored>::gather(agents, tasks, [&](auto add) {
    for (const auto& entry : entries) add(entry.agent, entry.task, entry.value);
  });
  sort_rows(rows);
  return {agents, tasks, {std::move(rows), nullptr}};
}

PairTable PairTable::with_names(std::vector<std::string> agents, std::vector<std::string> tasks) const {
  PairTable named = *this;
  named.agent_names_ = checked_names(std::move(agents), agents_, "agent");
  named.task_names_ = checked_names(std::move(tasks), tasks_, "task");
  return named;
}

std::string PairTable::agent_name(Index agent) const { return name_at(agent_names_, agent); }
std::string PairTable::task_name(Index task) const { return name_at(task_names_, task); }

std::optional<Number> PairTable::value(Index agent, Index task) const {
  if (agent < 0 || agent >= agents_ || task < 0 || task >= tasks_) {
    throw InputError(
        fmt::format("the indices ({}, {}) are outside the {} x {} table", agent, task, agents_, tasks_));
  }
  return std::visit([&](const auto& cells) { return find(cells, agent, task); }, storage_->cells);
}

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type.
#define ALLOTTER_INSTANTIATE(T)                                                              \
  template PairTable PairTable::view(const T*, Index, Index, std::ptrdiff_t, std::ptrdiff_t, \
                                     std::shared_ptr<const void>);                           \
  template PairTable PairTable::matrix(Index, Index, std::vector<T>);                        \
  template PairTable PairTable::list(Index, Index, const std::vector<PairEntry<T>>&);
// NOLINTEND(bugprone-macro-parentheses)
ALLOTTER_INSTANTIATE(float)
ALLOTTER_INSTANTIATE(double)
ALLOTTER_INSTANTIATE(std::int64_t)

}  // namespace allotter
