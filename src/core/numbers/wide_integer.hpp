#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>

#include "allotter/number.hpp"

namespace allotter {

/// A number as mantissa * 2^exponent, with an odd mantissa unless it is 0.
struct Dyadic {
  std::int64_t mantissa = 0;
  int exponent = 0;

  explicit Dyadic(std::int64_t value) : mantissa(value) { make_odd(); }

  /// The value must be finite.
  explicit Dyadic(double value) {
    const auto bits = std::bit_cast<std::int64_t>(value);
    const auto biased = static_cast<int>((bits >> 52) & 0x7ff);
    mantissa = (bits & ((std::int64_t{1} << 52) - 1)) | static_cast<std::int64_t>(biased != 0) << 52;
    if (bits < 0) mantissa = -mantissa;
    exponent = std::max(biased, 1) - 1075;
    make_odd();
  }

 private:
  void make_odd() {
    if (mantissa == 0) return;
    const int zeros = std::countr_zero(static_cast<std::uint64_t>(mantissa));
    mantissa >>= zeros;
    exponent += zeros;
  }
};

/// The binary digits that a set of numbers occupies: from 2^unit up to, not including, 2^top.
struct Digits {
  int unit = 0;
  int top = 0;

  void include(Dyadic value) {
    if (value.mantissa == 0) return;
    unit = std::min(unit, value.exponent);
    top = std::max(
        top, value.exponent + static_cast<int>(std::bit_width<std::uint64_t>(std::abs(value.mantissa))));
  }
};

/// A signed fixed-point number of 64 * Limbs bits, for adding and comparing doubles without rounding.
/// The caller keeps the unit, a power of two.
template <std::size_t Limbs>
class WideInteger {
 public:
  WideInteger() = default;

  /// The value in units of 2^unit, of which it must be a whole number.
  WideInteger(Dyadic value, int unit) {
    if (value.mantissa == 0) return;
    const auto shift = static_cast<std::size_t>(value.exponent - unit);
    Int128 rest = static_cast<Int128>(value.mantissa) << (shift % 64);
    for (std::size_t k = shift / 64; k < Limbs; ++k, rest >>= 64)
      limbs_[k] = static_cast<std::uint64_t>(rest);
  }

  /// The nearest double, given the unit.
  [[nodiscard]] double to_double(int unit) const {
    if (negative()) return -(-*this).to_double(unit);
    std::size_t top = Limbs - 1;
    while (top > 1 && limbs_[top] == 0) --top;
    const bool sticky =
        std::any_of(limbs_.begin(), limbs_.begin() + (top - 1), [](auto limb) { return limb != 0; });
    const Unsigned head = Unsigned{limbs_[top]} << 64 | limbs_[top - 1] | static_cast<Unsigned>(sticky);
    return std::ldexp(static_cast<double>(head), unit + 64 * static_cast<int>(top - 1));
  }

  /// The lowest 128 bits.
  [[nodiscard]] Int128 narrowed() const { return static_cast<Int128>(Unsigned{limbs_[1]} << 64 | limbs_[0]); }

  WideInteger& operator+=(const WideInteger& other) { return add(other, 0); }
  WideInteger& operator-=(const WideInteger& other) { return add(other, ~std::uint64_t{0}); }
  friend WideInteger operator+(WideInteger a, const WideInteger& b) { return a += b; }
  friend WideInteger operator-(WideInteger a, const WideInteger& b) { return a -= b; }
  WideInteger operator-() const { return WideInteger() - *this; }

  friend bool operator==(const WideInteger&, const WideInteger&) = default;
  friend std::strong_ordering operator<=>(const WideInteger& a, const WideInteger& b) {
    if constexpr (Limbs == 2) return a.narrowed() <=> b.narrowed();
    if (a.negative() != b.negative()) return b.negative() <=> a.negative();
    return std::lexicographical_compare_three_way(a.limbs_.rbegin(), a.limbs_.rend(), b.limbs_.rbegin(),
                                                  b.limbs_.rend());
  }

 private:
  __extension__ using Unsigned = unsigned __int128;

  [[nodiscard]] bool negative() const { return limbs_.back() >> 63 != 0; }

  /// Adds `other`, or subtracts it if `flip` is all ones.
  WideInteger& add(const WideInteger& other, std::uint64_t flip) {
    Unsigned carry = flip & 1;
    for (std::size_t k = 0; k < Limbs; ++k, carry >>= 64) {
      carry += Unsigned{limbs_[k]} + (other.limbs_[k] ^ flip);
      limbs_[k] = static_cast<std::uint64_t>(carry);
    }
    return *this;
  }

  std::array<std::uint64_t, Limbs> limbs_{};
};

/// Holds any sum of up to 2^64 doubles.
using WidestInteger = WideInteger<34>;

}  // namespace allotter
