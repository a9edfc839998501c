#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <utility>

#include "allotter/pair_table.hpp"

namespace allotter {

/// SplitMix64 (Steele, Lea and Flood, "Fast Splittable Pseudorandom Number Generators"), with its own
/// distributions: those of the standard library differ between implementations.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(mix(seed)) {}

  /// An independent generator. The same stream number gives the same one, and this one is unchanged.
  [[nodiscard]] Random split(std::uint64_t stream) const { return Random(state_ ^ mix(stream + kStep)); }

  std::uint64_t bits() { return mix(state_ += kStep); }

  /// Uniform on 0..count-1, with a bias under 2^-32.
  Index below(Index count) { return static_cast<Index>((static_cast<Int128>(bits()) * count) >> 64); }

  /// Uniform on [0, 1).
  double uniform() { return static_cast<double>(bits() >> 11) * 0x1p-53; }
  double uniform(double low, double high) { return low + (high - low) * uniform(); }
  bool chance(double probability) { return uniform() < probability; }
  double exponential() { return -std::log(1 - uniform()); }

  /// An exponential draw to within 0.005, from a quadratic in the mantissa in place of a logarithm.
  double quick_exponential() {
    const auto bits = std::bit_cast<std::uint64_t>(1 - uniform());
    const double fraction = static_cast<double>(bits << 12 >> 12) * 0x1p-52;
    const double exponent = static_cast<int>(bits >> 52) - 1023;
    return -std::numbers::ln2 * (exponent + fraction * (1.3466 - 0.3466 * fraction));
  }

  double normal() {
    const double radius = std::sqrt(2 * exponential());
    return radius * std::cos(2 * std::numbers::pi * uniform());
  }

  template <class Items>
  const auto& pick(const Items& items) {
    return items[below(static_cast<Index>(items.size()))];
  }

  template <class Items>
  void shuffle(Items& items) {
    for (auto left = static_cast<Index>(items.size()); left > 1; --left) {
      std::swap(items[left - 1], items[below(left)]);
    }
  }

 private:
  static constexpr std::uint64_t kStep = 0x9e3779b97f4a7c15;

  static std::uint64_t mix(std::uint64_t x) {
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
    x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
    return x ^ (x >> 31);
  }

  std::uint64_t state_;
};

}  // namespace allotter
