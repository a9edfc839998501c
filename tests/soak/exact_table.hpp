#pragma once

#include <array>
#include <cmath>
#include <memory>
#include <optional>
#include <vector>

#include "allotter/pair_table.hpp"
#include "allotter/result.hpp"
#include "core/numbers/random.hpp"

namespace allotter::soak {

/// A random table with its costs as whole numbers of a unit, so that a brute force never rounds.
struct ExactTable {
  PairTable table = PairTable::matrix<double>(0, 0, {});
  Sense sense = Sense::minimize;
  /// By agent and task, to be minimised. Nothing for a forbidden pair.
  std::vector<std::optional<Int128>> costs;
  /// The unit is 2 to this power. There is none for a table of integers.
  std::optional<int> exponent;
  /// Its values are of one size, so that a search has no excuse for missing a proof.
  bool is_tame = true;

  [[nodiscard]] std::optional<Int128> cost(Pair pair) const {
    return costs[pair.agent * table.tasks() + pair.task];
  }

  /// The value that stands for a cost, rounded once.
  [[nodiscard]] Number value_of(Int128 cost) const {
    const Int128 units = sense == Sense::minimize ? cost : -cost;
    return exponent ? Number(std::ldexp(static_cast<double>(units), *exponent)) : Number(units);
  }

  /// Whether no plan of this cost beats the bound.
  [[nodiscard]] bool respects(Int128 cost, const Number& bound) const {
    const auto wide = [&](const Number& number) -> long double {
      return number.is_integer() && !exponent ? static_cast<long double>(number.integer())
                                              : number.to_double();
    };
    return sense == Sense::minimize ? wide(bound) <= wide(value_of(cost))
                                    : wide(bound) >= wide(value_of(cost));
  }
};

inline constexpr int kFractionBits = 60;
inline constexpr int kTameKinds = 3;
inline constexpr int kKinds = 7;

inline std::int64_t draw_integer(Random& random, int kind) {
  const std::int64_t way = random.below(3) - 1;
  if (kind == 0) return random.below(3);
  if (kind == 1) return random.below(9) - 4;
  if (kind == 2) return random.below(1000);
  if (kind == 3) return way * 1'000'000'000 + random.below(20);
  if (kind == 4) return way * 1'000'000'000'000'000 + random.below(20);
  if (kind == 5) return way * (std::int64_t{1} << 60) + random.below(600);
  return static_cast<std::int64_t>(random.bits()) >> (random.chance(0.5) ? 0 : random.below(64));
}

inline double draw_real(Random& random, int kind) {
  const double way = random.below(3) - 1;
  if (kind == 0) return 0.1 * random.below(5);
  if (kind == 1) return random.below(9) - 4;
  if (kind == 2) return random.uniform(1, 10);
  if (kind == 3) return way != 0 ? way * 1e9 : 1e-9 * random.below(20);
  if (kind == 4) return way * 1e9 + random.normal();
  if (kind == 5) return random.chance(0.3) ? 1e18 : random.normal();
  return random.uniform(-1, 1) * std::pow(10.0, random.below(19) - 9);
}

/// A matrix in either order, or a list.
template <class T>
void draw_cells(Random& random, Index agents, Index tasks, ExactTable& drawn) {
  const int kind = random.below(kKinds);
  const bool is_list = random.chance(0.4);
  const bool by_task = random.chance(0.3);
  const double forbidden = (is_list || !std::is_integral_v<T>) && random.chance(0.5) ? 0.25 : 0;
  const int far = std::is_same_v<T, float> ? 50 : 200;
  const int scale = random.pick(std::array{0, 0, -far, far});
  drawn.is_tame = kind < kTameKinds;
  if (!std::is_integral_v<T>) drawn.exponent = scale - kFractionBits;
  const auto cells = std::make_shared<std::vector<T>>(agents * tasks, std::numeric_limits<T>::infinity());
  std::vector<PairEntry<T>> entries;
  for (Index k = 0; k < agents * tasks; ++k) {
    std::optional<Int128>& units = drawn.costs.emplace_back();
    if (random.chance(forbidden)) continue;
    T& cell = (*cells)[by_task ? k % tasks * agents + k / tasks : k];
    if constexpr (std::is_integral_v<T>) {
      units = cell = draw_integer(random, kind);
    } else {
      const auto whole = static_cast<T>(std::round(std::ldexp(draw_real(random, kind), kFractionBits)));
      units = static_cast<Int128>(whole);
      cell = std::ldexp(whole, *drawn.exponent);
    }
    entries.push_back({k / tasks, k % tasks, cell});
  }
  random.shuffle(entries);
  drawn.table = is_list ? PairTable::list(agents, tasks, entries)
                        : PairTable::view(cells->data(), agents, tasks, by_task ? 1 : tasks,
                                          by_task ? agents : 1, cells);
}

/// Points on a grid, whose squared distances are exact.
inline void draw_points(Random& random, Index agents, Index tasks, ExactTable& drawn) {
  const Index dimensions = 1 + random.below(3);
  const Index side = random.chance(0.5) ? 3 : 1000;
  std::vector<double> from(agents * dimensions);
  std::vector<double> to(tasks * dimensions);
  for (double& coordinate : from) coordinate = random.below(side) / 8.0;
  for (double& coordinate : to) coordinate = random.below(side) / 8.0;
  drawn.exponent = -kFractionBits;
  for (Index k = 0; k < agents * tasks; ++k) {
    double square = 0;
    for (Index axis = 0; axis < dimensions; ++axis)
      square += std::pow(from[k / tasks * dimensions + axis] - to[k % tasks * dimensions + axis], 2);
    drawn.costs.emplace_back(static_cast<Int128>(std::ldexp(std::sqrt(square), kFractionBits)));
  }
  drawn.table = PairTable::distances(from, to, dimensions);
}

inline ExactTable draw_exact_table(Random& random, Index agents, Index tasks) {
  ExactTable drawn;
  drawn.sense = random.chance(0.5) ? Sense::minimize : Sense::maximize;
  const int form = random.below(8);
  if (form == 0) {
    draw_points(random, agents, tasks, drawn);
  } else if (form == 1) {
    draw_cells<float>(random, agents, tasks, drawn);
  } else if (form < 5) {
    draw_cells<std::int64_t>(random, agents, tasks, drawn);
  } else {
    draw_cells<double>(random, agents, tasks, drawn);
  }
  for (auto& cost : drawn.costs) {
    if (cost && drawn.sense == Sense::maximize) cost = -*cost;
  }
  return drawn;
}

}  // namespace allotter::soak
