#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "allotter/number.hpp"

namespace allotter {

/// The position of an agent, a task or a job, from 0.
using Index = std::int32_t;

template <class T>
concept PairValue = std::same_as<T, float> || std::same_as<T, double> || std::same_as<T, std::int64_t>;

struct Pair {
  Index agent = 0;
  Index task = 0;

  friend auto operator<=>(const Pair&, const Pair&) = default;
};

template <PairValue T>
struct PairEntry {
  Index agent = 0;
  Index task = 0;
  T value{};
};

namespace detail {
struct PairStorage;
}

/// A value for each allowed pair of an agent and a task. Immutable, and cheap to copy.
/// A pair is forbidden if its value is infinite or if a list leaves it out.
class PairTable {
 public:
  /// Borrows a matrix, which must outlive the table unless `owner` keeps it alive.
  /// Cell (a, t) is data[a * agent_stride + t * task_stride].
  template <PairValue T>
  static PairTable view(const T* data, Index agents, Index tasks, std::ptrdiff_t agent_stride,
                        std::ptrdiff_t task_stride = 1, std::shared_ptr<const void> owner = nullptr);

  /// Takes a matrix stored agent by agent.
  template <PairValue T>
  static PairTable matrix(Index agents, Index tasks, std::vector<T> values);

  /// Takes the allowed pairs in any order. Throws InputError on a repeated pair, NaN or a bad index.
  template <PairValue T>
  static PairTable list(Index agents, Index tasks, const std::vector<PairEntry<T>>& entries);

  /// The distance between each agent's point and each task's, computed on demand. The coordinates are given
  /// point by point. Throws InputError on one that is not finite, or is past 1e100.
  static PairTable distances(std::vector<double> agents, std::vector<double> tasks, Index dimensions);

  /// The same in kilometres over the globe, for points given as latitude and longitude in degrees.
  static PairTable great_circles(const std::vector<double>& agents, const std::vector<double>& tasks);

  /// The same table with names. An empty vector keeps the default names "1", "2", ...
  /// Throws InputError on a repeated name or a wrong count.
  [[nodiscard]] PairTable with_names(std::vector<std::string> agents, std::vector<std::string> tasks) const;

  [[nodiscard]] Index agents() const { return agents_; }
  [[nodiscard]] Index tasks() const { return tasks_; }
  [[nodiscard]] std::string agent_name(Index agent) const;
  [[nodiscard]] std::string task_name(Index task) const;

  /// Nothing if the pair is forbidden.
  [[nodiscard]] std::optional<Number> value(Index agent, Index task) const;

  /// For the library's own use.
  [[nodiscard]] const detail::PairStorage& storage() const { return *storage_; }

 private:
  friend struct detail::PairStorage;

  PairTable(Index agents, Index tasks, detail::PairStorage storage);

  Index agents_;
  Index tasks_;
  std::shared_ptr<const detail::PairStorage> storage_;
  std::shared_ptr<const std::vector<std::string>> agent_names_;
  std::shared_ptr<const std::vector<std::string>> task_names_;
};

}  // namespace allotter
