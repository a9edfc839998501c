#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

#include "allotter/pair_table.hpp"

/// The vector loops of `schedule`, compiled for each instruction set and chosen at run time.
/// Running sums are whole numbers, so they never drift and a move is undone exactly.
namespace allotter::schedule::kernels {

/// A scenario's total deviation is held as a key: kZero plus the total, in 31 bits. The top bit is clear
/// in the rank - 1 scenarios that lay above the quantile, and set in the others and in the padding.
/// After a change, the least word and the greatest word then enclose the new quantile.
inline constexpr std::uint32_t kZero = 1U << 30;
inline constexpr std::uint32_t kUnder = 1U << 31;

struct alignas(64) Keys {
  static constexpr Index kCount = 16;
  std::array<std::uint32_t, kCount> at;
};

/// One scenario's word in a list of keys.
auto& word_of(auto* keys, std::size_t scenario) {
  return keys[scenario / Keys::kCount].at[scenario % Keys::kCount];
}

/// A change to one period's totals: result = base - out + in.
struct Trial {
  const Keys* base;
  const Keys* out;
  const Keys* in;
  Keys* result;
  Index size;
  Index rank;
  /// The cost of each step of excess.
  double weight;
  /// Set by the kernel: the quantile's key lies from low to high.
  std::uint32_t low;
  std::uint32_t high;

  /// What the excess costs if the quantile is at `low`.
  [[nodiscard]] double least_cost() const {
    return weight * static_cast<std::int32_t>(std::max(low, kZero) - kZero);
  }
};

/// One resource in eight periods.
struct alignas(32) Block {
  static constexpr Index kCount = 8;
  std::array<std::int32_t, kCount> use;
  std::array<std::int32_t, kCount> low;
  std::array<std::int32_t, kCount> high;
  /// A violation costs weight * (its size + least_violation).
  std::array<float, kCount> weight;
  std::int32_t least_violation;
};

struct alignas(32) Amounts {
  std::array<std::int32_t, Block::kCount> at;

  friend auto operator<=>(const Amounts&, const Amounts&) = default;
};

struct Load {
  Index block;
  Index amounts;
};

struct Table {
  /// Makes each change and bisects for its quantile. Returns false as soon as the excesses must cost more
  /// than `budget` in all, and otherwise true, with low == high in every trial.
  bool (*find_quantiles)(std::span<Trial> trials, double budget);
  /// Sets the top bits of a finished trial's result for its new quantile.
  void (*mark)(const Trial& trial);
  /// Takes one placement's loads off the blocks and puts another's on. `exchange` returns the change in
  /// penalty.
  float (*exchange)(Block* blocks, const Amounts* amounts, std::span<const Load> out,
                    std::span<const Load> in);
  void (*exchange_unpriced)(Block* blocks, const Amounts* amounts, std::span<const Load> out,
                            std::span<const Load> in);
  /// A bit for each of the block's periods that is outside its limits.
  std::uint8_t (*violations)(const Block& block);
};

/// The kernels of the best instruction set that this processor has.
const Table& chosen();

}  // namespace allotter::schedule::kernels
