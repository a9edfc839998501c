#include "match/costs/kernels.hpp"

#include <algorithm>
#include <array>
#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "match/costs/kernels.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.

#include <hwy/cache_control.h>
#include <hwy/highway.h>

#include "core/numbers/lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace allotter::match::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
namespace of_lanes = lanewise::HWY_NAMESPACE;

using Doubles = hn::CappedTag<double, kGroupStride>;
using Vector = hn::Vec<Doubles>;

constexpr double kNotANumber = std::numeric_limits<double>::quiet_NaN();

/// How far ahead a streaming loop asks for memory. The hardware's own prefetch stops at each page.
constexpr std::uintptr_t kPrefetchBytes = 3072;

HWY_INLINE void prefetch_ahead(const void* cells) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the address may lie past the matrix, and is never read.
  hwy::Prefetch(reinterpret_cast<const char*>(reinterpret_cast<std::uintptr_t>(cells) + kPrefetchBytes));
}

template <class D, class T>
HWY_INLINE auto outside(D d, hn::Vec<D> cells, const Window<T>& window) {
  return hn::Or(hn::Lt(cells, hn::Set(d, window.low)), hn::Gt(cells, hn::Set(d, window.high)));
}

template <class T>
HWY_INLINE Vector load_widened(const T* cells) {
  const Doubles d;
  const auto loaded = hn::LoadU(hn::Rebind<T, Doubles>(), cells);
  if constexpr (std::is_same_v<T, float>) {
    return hn::PromoteTo(d, loaded);
  } else if constexpr (std::is_same_v<T, double>) {
    return loaded;
  } else {
    return hn::ConvertTo(d, loaded);
  }
}

/// Window::cost for a vector. Clears the lanes of `valid` where a cell is invalid.
template <class T>
HWY_INLINE Vector load_costs(const T* cells, const Window<T>& window, hn::Mask<Doubles>& valid) {
  const Doubles d;
  const Vector wide = load_widened(cells);
  const Vector cost = hn::Xor(wide, hn::Set(d, window.negate ? -0.0 : 0.0));
  if constexpr (std::is_integral_v<T>) {
    const hn::Rebind<T, Doubles> integers;
    return hn::IfThenElse(hn::RebindMask(d, outside(integers, hn::LoadU(integers, cells), window)),
                          hn::Set(d, kInfinity), cost);
  } else {
    valid = hn::And(valid, hn::Ge(wide, hn::Set(d, window.least_valid())));
    return hn::IfThenElse(outside(d, wide, window), hn::Set(d, kInfinity), cost);
  }
}

/// The group minima of reduced(column) over the whole blocks of a row. Returns the least, or NaN if the
/// values may hold one: a running sum notices that at the cost of one addition.
template <class T, class Reduced>
HWY_INLINE double block_minima(const T* cells, Index size, double* HWY_RESTRICT minima, Reduced reduced) {
  const Doubles d;
  const auto lanes = static_cast<Index>(hn::Lanes(d));
  Vector least = hn::Set(d, kInfinity);
  Vector sum = hn::Zero(d);
  for (Index block = 0; size - block >= kBlock; block += kBlock, minima += kGroupStride) {
#pragma GCC unroll 4
    for (Index k = 0; k < kBlock; k += 64 / sizeof(T)) prefetch_ahead(cells + block + k);
#pragma GCC unroll 4
    for (Index lane = 0; lane < kGroupStride; lane += lanes) {
      static_assert(kGroupSize == 4);
      const Vector a = reduced(block + lane);
      const Vector b = reduced(block + lane + kGroupStride);
      const Vector c = reduced(block + lane + 2 * kGroupStride);
      const Vector e = reduced(block + lane + 3 * kGroupStride);
      const Vector group = hn::Min(hn::Min(a, b), hn::Min(c, e));
      sum = hn::Add(sum, hn::Add(hn::Add(a, b), hn::Add(c, e)));
      hn::StoreU(group, d, minima + lane);
      least = hn::Min(least, group);
    }
  }
  return hn::AllTrue(d, hn::Eq(sum, sum)) ? hn::GetLane(of_lanes::min_of(d, least)) : kNotANumber;
}

/// The usual row needs no test of each cell: an infinite cell, which is forbidden, is never the least.
/// Returns NaN or minus infinity if the row does need them.
template <class T>
HWY_INLINE double unchecked_minima(const Row<T>& row, const double* price, double offset, double* minima) {
  const Doubles d;
  const auto [cells, size, window] = row;
  if (!window.is_open() || offset != 0) return kNotANumber;
  if (window.negate) {
    return block_minima(cells, size, minima, [&](Index j) HWY_ATTR {
      return hn::Neg(hn::Add(load_widened(row.cells + j), hn::LoadU(d, price + j)));
    });
  }
  return block_minima(cells, size, minima, [&](Index j) HWY_ATTR {
    return hn::Sub(load_widened(row.cells + j), hn::LoadU(d, price + j));
  });
}

template <class T>
double group_minima(const Row<T>& row, const double* price, double offset, double* HWY_RESTRICT minima) {
  const Doubles d;
  const T* cells = row.cells;
  const Index size = row.size;
  const Window<T> window = row.window;
  bool all_valid = true;
  double result = unchecked_minima(row, price, offset, minima);
  if (!(result > -kInfinity)) {
    auto valid = hn::Eq(hn::Zero(d), hn::Zero(d));
    Vector least = hn::Set(d, kInfinity);
    block_minima(cells, size, minima, [&](Index j) HWY_ATTR {
      const Vector paid = hn::Add(hn::LoadU(d, price + j), hn::Set(d, offset));
      const Vector reduced = hn::Sub(load_costs(cells + j, window, valid), paid);
      least = hn::Min(least, reduced);
      return reduced;
    });
    result = hn::GetLane(of_lanes::min_of(d, least));
    all_valid = hn::AllTrue(d, valid);
  }
  const Index block = size / kBlock * kBlock;
  minima += block / kGroupSize;
  if (block < size) std::fill_n(minima, kGroupStride, kInfinity);
  for (Index j = block; j < size; ++j) {
    const double reduced = window.cost(cells[j]) - (price[j] + offset);
    minima[j % kGroupStride] = std::min(minima[j % kGroupStride], reduced);
    result = std::min(result, reduced);
    all_valid &= !window.invalid(cells[j]);
  }
  return all_valid ? result : kNotANumber;
}

template <class T>
bool row_costs(const Row<T>& row, double* HWY_RESTRICT costs) {
  const Doubles d;
  const auto lanes = static_cast<Index>(hn::Lanes(d));
  const auto [cells, size, window] = row;
  auto valid = hn::Eq(hn::Zero(d), hn::Zero(d));
  Index j = 0;
  for (; size - j >= lanes; j += lanes) {
    prefetch_ahead(cells + j);
    hn::StoreU(load_costs(cells + j, window, valid), d, costs + j);
  }
  bool all_valid = hn::AllTrue(d, valid);
  for (; j < size; ++j) {
    costs[j] = window.cost(cells[j]);
    all_valid &= !window.invalid(cells[j]);
  }
  return all_valid;
}

/// Clears bit j where `is_clear` holds for cell j, which it is given in a vector, and sets the others.
template <class T, class IsClear>
HWY_INLINE void cell_bits(const Row<T>& row, std::uint64_t* HWY_RESTRICT bits, IsClear is_clear) {
  const hn::CappedTag<T, 16> d;
  const auto lanes = static_cast<Index>(hn::Lanes(d));
  const T* const cells = row.cells;
  const Index size = row.size;
  Index j = 0;
  for (; size - j >= 64; j += 64) {
    std::uint64_t clear = 0;
    for (Index k = 0; k < 64; k += lanes) {
      prefetch_ahead(cells + j + k);
      std::array<std::uint8_t, 8> bytes{};
      hn::StoreMaskBits(d, is_clear(d, hn::LoadU(d, cells + j + k)), bytes.data());
      clear |= static_cast<std::uint64_t>(lanes > 8 ? bytes[0] | bytes[1] << 8 : bytes[0]) << k;
    }
    bits[j / 64] = ~clear;
  }
  if (j < size) bits[j / 64] = 0;
  for (; j < size; ++j) {
    // A whole vector, since g++ 12 gets NEON's single lane of 64-bit integers wrong.
    const bool is_set = hn::AllFalse(d, is_clear(d, hn::Set(d, cells[j])));
    bits[j / 64] |= static_cast<std::uint64_t>(is_set) << (j % 64);
  }
}

template <class T>
void allowed_bits(const Row<T>& row, std::uint64_t* bits) {
  cell_bits(row, bits,
            [window = row.window](auto d, auto cells) HWY_ATTR { return outside(d, cells, window); });
}

template <class T>
void unequal_bits(const Row<T>& row, T usual, std::uint64_t* bits) {
  cell_bits(row, bits, [usual](auto d, auto cells) HWY_ATTR { return hn::Eq(cells, hn::Set(d, usual)); });
}

template <class T>
bool best_cells(const Row<T>& row, T* HWY_RESTRICT column_best, T* row_best) {
  const hn::CappedTag<T, 16> d;
  const auto lanes = static_cast<Index>(hn::Lanes(d));
  const auto [cells, size, window] = row;
  const T none = window.worst();
  auto best = hn::Set(d, none);
  auto valid = hn::Eq(best, best);
  Index j = 0;
  for (; size - j >= lanes; j += lanes) {
    prefetch_ahead(cells + j);
    auto cell = hn::LoadU(d, cells + j);
    if constexpr (!std::is_integral_v<T>)
      valid = hn::And(valid, hn::Ge(cell, hn::Set(d, window.least_valid())));
    cell = hn::IfThenElse(outside(d, cell, window), hn::Set(d, none), cell);
    const auto held = hn::LoadU(d, column_best + j);
    hn::StoreU(window.negate ? hn::Max(held, cell) : hn::Min(held, cell), d, column_best + j);
    best = window.negate ? hn::Max(best, cell) : hn::Min(best, cell);
  }
  *row_best = hn::GetLane(window.negate ? of_lanes::max_of(d, best) : of_lanes::min_of(d, best));
  bool all_valid = hn::AllTrue(d, valid);
  for (; j < size; ++j) {
    all_valid &= !window.invalid(cells[j]);
    if (!window.allows(cells[j])) continue;
    if (window.better(cells[j], column_best[j])) column_best[j] = cells[j];
    if (window.better(cells[j], *row_best)) *row_best = cells[j];
  }
  return all_valid;
}

double bucket_rank(const double* minima, Index padded, Index rank) {
  const Doubles d;
  const auto lanes = static_cast<Index>(hn::Lanes(d));
  alignas(64) std::array<double, kBuckets> buckets;  // NOLINT(*-member-init): filled next.
  for (Index bucket = 0; bucket < kBuckets; bucket += lanes) {
    Vector least = hn::LoadU(d, minima + bucket);
    for (Index group = bucket + kBuckets; group < padded; group += kBuckets) {
      least = hn::Min(least, hn::LoadU(d, minima + group));
    }
    hn::Store(least, d, buckets.data() + bucket);
  }
  // The answer is the greatest value with at most `rank` values under it. Counting needs no branch.
  Vector answer = hn::Set(d, -kInfinity);
  for (Index bucket = 0; bucket < kBuckets; bucket += lanes) {
    const hn::RebindToSigned<Doubles> integers;
    const Vector value = hn::Load(d, buckets.data() + bucket);
    auto under = hn::Zero(integers);
#pragma GCC unroll 8
    for (const double other : buckets) {
      const auto is_under = hn::RebindMask(integers, hn::Lt(hn::Set(d, other), value));
      under = hn::IfThenElse(is_under, hn::Add(under, hn::Set(integers, 1)), under);
    }
    const auto too_great = hn::RebindMask(d, hn::Gt(under, hn::Set(integers, rank)));
    answer = hn::IfThenElse(too_great, answer, hn::Max(answer, value));
  }
  return hn::GetLane(of_lanes::max_of(d, answer));
}

/// For each mask of four lanes, the set lanes in order.
alignas(64) constexpr auto kSetLanes = [] {
  std::array<std::array<std::int64_t, 4>, 16> lanes{};
  for (unsigned mask = 0; mask < lanes.size(); ++mask) {
    for (unsigned left = mask, at = 0; left != 0; left &= left - 1)
      lanes[mask][at++] = std::countr_zero(left);
  }
  return lanes;
}();

Index groups_up_to(const double* minima, Index padded, double limit, std::int64_t* HWY_RESTRICT groups) {
  const Doubles d;
  const hn::RebindToSigned<Doubles> integers;
  const auto lanes = static_cast<Index>(hn::Lanes(d));
  auto group = hn::Iota(integers, 0);
  std::size_t count = 0;
  for (Index first = 0; first < padded; first += lanes) {
    const auto wanted = hn::Le(hn::LoadU(d, minima + first), hn::Set(d, limit));
    if (lanes > 4) {
      count += hn::CompressStore(group, hn::RebindMask(integers, wanted), integers, groups + count);
      group = hn::Add(group, hn::Set(integers, lanes));
      continue;
    }
    // Without the instruction, Highway 1.0 copies its table to the stack for each vector.
    std::array<std::uint8_t, 8> bits{};
    hn::StoreMaskBits(d, wanted, bits.data());
    hn::StoreU(hn::Add(hn::LoadU(integers, kSetLanes[bits[0]].data()), hn::Set(integers, first)), integers,
               groups + count);
    count += hwy::PopCount(bits[0]);
  }
  return static_cast<Index>(count);
}

template <class T>
constexpr ForCells<T> kForCells{group_minima<T>, row_costs<T>, allowed_bits<T>, unequal_bits<T>,
                                best_cells<T>};

const Table* table() {
  static constexpr Table kTable{kForCells<float>, kForCells<double>, kForCells<std::int64_t>, bucket_rank,
                                groups_up_to};
  return &kTable;
}

}  // namespace allotter::match::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace allotter::match::kernels {

HWY_EXPORT(table);

const Table& chosen() { return *HWY_DYNAMIC_DISPATCH(table)(); }

}  // namespace allotter::match::kernels
#endif
