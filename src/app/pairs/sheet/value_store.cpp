#include "app/pairs/sheet/value_store.hpp"

#include <fmt/format.h>

#include <cmath>
#include <cstring>

namespace allotter::app {

void ValueStore::put(std::size_t position, const Cell& cell, std::size_t line, std::size_t column) {
  buffer_->as<double>()[position] = cell.real;
  if (cell.kind == Cell::Kind::forbidden) {
    any_forbidden_ = true;
  } else if (cell.kind == Cell::Kind::real) {
    all_whole_ = all_whole_ && std::abs(cell.real) < 0x1p63 && cell.real == std::trunc(cell.real);
  } else if (std::abs(cell.real) >= 0x1p53) {
    const auto remainder = static_cast<std::int16_t>(cell.integer - static_cast<Int128>(cell.real));
    if (remainder == 0) return;
    if (remainders_.empty()) first_rounded_ = source_.place(line, column);
    if (remainders_.size() <= position) remainders_.resize(position + 1);
    remainders_[position] = remainder;
  }
}

void ValueStore::require_exact_doubles() const {
  if (remainders_.empty()) return;
  source_.fail(
      first_rounded_,
      "this integer is past 2^53, and cannot be held exactly beside values that are not 64-bit integers");
}

const std::int64_t* ValueStore::as_integers() {
  auto* values = buffer_->as<double>();
  for (std::size_t k = 0; k < size_; ++k) {
    const auto whole = k < remainders_.size() && remainders_[k] != 0
                           ? static_cast<std::int64_t>(static_cast<Int128>(values[k]) + remainders_[k])
                           : static_cast<std::int64_t>(std::isinf(values[k]) ? 0 : values[k]);
    std::memcpy(values + k, &whole, sizeof whole);
  }
  return buffer_->as<std::int64_t>();
}

PairTable ValueStore::matrix(std::size_t first, Index agents, Index tasks, std::size_t stride) {
  buffer_->reserve((first + 1) * sizeof(double));
  const auto step = static_cast<std::ptrdiff_t>(stride);
  if (all_whole_ && !any_forbidden_)
    return PairTable::view(as_integers() + first, agents, tasks, step, 1, buffer_);
  if (!all_whole_ || remainders_.empty()) {
    require_exact_doubles();
    return PairTable::view(buffer_->as<const double>() + first, agents, tasks, step, 1, buffer_);
  }
  // A matrix of integers has no mark for "forbidden", so these become a list.
  std::vector<Pair> pairs(size_, {kNone, kNone});
  for (Index agent = 0; agent < agents; ++agent) {
    for (Index task = 0; task < tasks; ++task) pairs[first + agent * stride + task] = {agent, task};
  }
  return list(agents, tasks, pairs);
}

PairTable ValueStore::matrix(const std::vector<std::size_t>& rows, const std::vector<std::size_t>& columns,
                             std::size_t stride) {
  const auto agents = static_cast<Index>(rows.size());
  const auto tasks = static_cast<Index>(columns.size());
  const auto is_all_but_margin = [](const std::vector<std::size_t>& lines, std::size_t all) {
    return !lines.empty() && lines[0] <= 1 && lines[0] + lines.size() == all;
  };
  if (is_all_but_margin(rows, size_ / stride) && is_all_but_margin(columns, stride))
    return matrix(rows[0] * stride + columns[0], agents, tasks, stride);
  auto* values = buffer_->as<double>();
  if (!remainders_.empty()) remainders_.resize(size_);
  size_ = 0;
  all_whole_ = true;
  any_forbidden_ = false;
  for (const std::size_t row : rows) {
    for (const std::size_t column : columns) {
      const double value = values[size_] = values[row * stride + column];
      if (!remainders_.empty()) remainders_[size_] = remainders_[row * stride + column];
      const bool is_exact = !remainders_.empty() && remainders_[size_] != 0;
      any_forbidden_ = any_forbidden_ || std::isinf(value);
      all_whole_ = all_whole_ && (std::isinf(value) || is_exact ||
                                  (std::abs(value) < 0x1p63 && value == std::trunc(value)));
      ++size_;
    }
  }
  return matrix(0, agents, tasks, columns.size());
}

PairTable ValueStore::list(Index agents, Index tasks, const std::vector<Pair>& pairs) {
  std::vector<bool> skipped(size_);
  const auto build = [&]<class T>(const T* values) {
    std::vector<PairEntry<T>> entries;
    entries.reserve(size_);
    for (std::size_t k = 0; k < size_; ++k) {
      if (!skipped[k]) entries.push_back({pairs[k].agent, pairs[k].task, values[k]});
    }
    buffer_.reset();
    return PairTable::list(agents, tasks, entries);
  };
  if (!all_whole_ || (any_forbidden_ && remainders_.empty())) {
    require_exact_doubles();
    return build(buffer_->as<const double>());
  }
  std::vector<PairEntry<double>> listed;
  for (std::size_t k = 0; k < size_ && any_forbidden_; ++k) {
    skipped[k] = pairs[k].agent == kNone || std::isinf(buffer_->as<double>()[k]);
    if (pairs[k].agent != kNone) listed.push_back({pairs[k].agent, pairs[k].task, 0});
  }
  // A forbidden pair that is left out must still not be listed twice.
  if (any_forbidden_) PairTable::list(agents, tasks, listed);
  return build(as_integers());
}

Cell PairList::add(Pair pair, const Cell& cell, std::size_t column) {
  if (line_marks_.empty() || rows_.line() != last_line_ + 1)
    line_marks_.emplace_back(pairs_.size(), rows_.line());
  last_line_ = rows_.line();
  values_.add(cell, rows_.line(), column);
  pairs_.push_back(pair);
  return cell;
}

PairTable PairList::table(Index agents, Index tasks, std::vector<std::string> agent_names,
                          std::vector<std::string> task_names) {
  try {
    const PairTable table = values_.list(agents, tasks, pairs_);
    return table.with_names(std::move(agent_names), std::move(task_names));
  } catch (const RepeatedPair& repeated) {
    const auto line_of = [&](auto entry) {
      const auto position = static_cast<std::size_t>(entry - pairs_.begin());
      const auto mark =
          std::ranges::upper_bound(line_marks_, position, {}, [](auto m) { return m.first; }) - 1;
      return mark->second + (position - mark->first);
    };
    const auto name = [](const std::vector<std::string>& names, Index index) {
      return quote(names.empty() ? std::to_string(index + 1) : names[index]);
    };
    const auto first = std::ranges::find(pairs_, repeated.pair);
    rows_.source().fail(
        rows_.source().place(line_of(std::find(first + 1, pairs_.end(), repeated.pair))),
        fmt::format("the pair of agent {} and task {} is repeated from {}",
                    name(agent_names, repeated.pair.agent), name(task_names, repeated.pair.task),
                    rows_.source().place(line_of(first))));
  }
}

}  // namespace allotter::app
