#include "match/costs/row_kernels.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <limits>

#include "core/base/constants.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "match/costs/row_kernels.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.

#include <hwy/cache_control.h>
#include <hwy/highway.h>

#include "core/numbers/lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace allotter::match::row_kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
namespace of_lanes = lanewise::HWY_NAMESPACE;

/// The doubles in a cache line. No vector is longer.
constexpr Index kLine = 8;
/// One turn of a loop reads two lines, so that the latency of its running minimum does not limit it.
constexpr Index kTurn = 2 * kLine;

using Doubles = hn::CappedTag<double, kLine>;
using Vector = hn::Vec<Doubles>;

HWY_INLINE Index lanes() { return static_cast<Index>(hn::Lanes(Doubles())); }
HWY_INLINE Vector all(double value) { return hn::Set(Doubles(), value); }
HWY_INLINE Vector load(const double* from) { return hn::LoadU(Doubles(), from); }
HWY_INLINE double least_lane(Vector values) { return hn::GetLane(of_lanes::min_of(Doubles(), values)); }

/// Rows are read in no order, so the hardware's own prefetch starts late and stops at each page.
HWY_INLINE void prefetch_turn(const double* cost) {
  constexpr std::uintptr_t kAhead = 1024;
  for (const std::uintptr_t line : {0, 64}) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the address may lie past the matrix, and is never read.
    hwy::Prefetch(reinterpret_cast<const char*>(reinterpret_cast<std::uintptr_t>(cost) + kAhead + line));
  }
}

HWY_INLINE Word mask_bits(hn::Mask<Doubles> mask) {
  std::array<std::uint8_t, 8> bytes{};
  hn::StoreMaskBits(Doubles(), mask, bytes.data());
  return bytes[0];
}

/// The least of values(j) over the turn that starts at `first`.
template <class Values>
HWY_INLINE Vector least_of_turn(Index first, Values values) {
  Vector least = values(first);
#pragma GCC unroll 8
  for (Index k = lanes(); k < kTurn; k += lanes()) least = hn::Min(least, values(first + k));
  return least;
}

double least(const PricedRow& row) {
  const double* const cost = row.cost;
  const double* const price = row.price;
  const Index size = row.size;
  Vector best = all(kInfinity);
  auto valid = hn::Eq(best, best);
  Index j = 0;
  for (; size - j >= kTurn; j += kTurn) {
    prefetch_turn(cost + j);
    best = hn::Min(best, least_of_turn(j, [&](Index at) HWY_ATTR {
                     const Vector reduced = hn::Sub(load(cost + at), load(price + at));
                     valid = hn::And(valid, hn::Eq(reduced, reduced));
                     return reduced;
                   }));
  }
  double result = least_lane(best);
  bool all_valid = hn::AllTrue(Doubles(), valid);
  for (; j < size; ++j) {
    result = std::min(result, cost[j] - price[j]);
    all_valid &= !std::isnan(cost[j]);
  }
  return all_valid ? result : std::numeric_limits<double>::quiet_NaN();
}

BestTwo best_two(const PricedRow& row) {
  const double* const cost = row.cost;
  const double* const price = row.price;
  const Index size = row.size;
  // Each lane ranks whole turns. The best turn is then read again, with the last columns.
  Vector best = all(kInfinity);
  Vector second = best;
  Vector best_turn = all(0);
  Vector turn = all(0);
  Index j = 0;
  for (; size - j >= kTurn; j += kTurn, turn = hn::Add(turn, all(kTurn))) {
    prefetch_turn(cost + j);
    const Vector here =
        least_of_turn(j, [&](Index at) HWY_ATTR { return hn::Sub(load(cost + at), load(price + at)); });
    best_turn = hn::IfThenElse(hn::Lt(here, best), turn, best_turn);
    second = hn::Min(second, hn::Max(best, here));
    best = hn::Min(best, here);
  }
  const auto is_best = hn::Eq(best, all(least_lane(best)));
  const Vector winning_turn = all(least_lane(hn::IfThenElse(is_best, best_turn, all(kInfinity))));
  BestTwo found{kInfinity, least_lane(hn::IfThenElse(hn::Eq(best_turn, winning_turn), second, best)), kNone};
  const auto rank = [&](Index begin, Index end) {
    for (Index column = begin; column < end; ++column) {
      const double reduced = cost[column] - price[column];
      found.column = reduced < found.best ? column : found.column;
      found.second = std::min(found.second, std::max(found.best, reduced));
      found.best = std::min(found.best, reduced);
    }
  };
  const auto first = static_cast<Index>(hn::GetLane(winning_turn));
  rank(first, std::min(first + kTurn, j));
  rank(j, size);
  return found;
}

void bits_up_to(const PricedRow& row, double limit, Word* HWY_RESTRICT bits) {
  const double* const cost = row.cost;
  const double* const price = row.price;
  const Index size = row.size;
  Index j = 0;
  for (; size - j >= 64; j += 64) {
    Word word = 0;
#pragma GCC unroll 16
    for (Index k = 0; k < 64; k += lanes()) {
      if (k % kTurn == 0) prefetch_turn(cost + j + k);
      word |= mask_bits(hn::Le(hn::Sub(load(cost + j + k), load(price + j + k)), all(limit))) << k;
    }
    bits[j / 64] = word;
  }
  if (j == size) return;
  Word word = 0;
  for (; size - j >= lanes(); j += lanes())
    word |= mask_bits(hn::Le(hn::Sub(load(cost + j), load(price + j)), all(limit))) << (j % 64);
  for (; j < size; ++j) word |= static_cast<Word>(cost[j] - price[j] <= limit) << (j % 64);
  bits[(size - 1) / 64] = word;
}

template <bool Traced>
HWY_INLINE double relax_row(const PricedRow& row, double offset, Index index, const Frontier& frontier) {
  const double* const cost = row.cost;
  const double* const price = row.price;
  const Index size = row.size;
  double* const distance = frontier.distance;
  const double* const if_settled = frontier.if_settled;
  double* const from = frontier.from;
  const Vector added = all(offset);
  const Vector via = all(index);
  Vector nearest = all(kInfinity);
  Index j = 0;
  for (; size - j >= kTurn; j += kTurn) {
    prefetch_turn(cost + j);
    nearest = hn::Min(nearest, least_of_turn(j, [&](Index at) HWY_ATTR {
                        const Vector offered = hn::Add(hn::Sub(load(cost + at), load(price + at)), added);
                        const Vector known = load(distance + at);
                        if constexpr (Traced) {
                          const Vector source = hn::IfThenElse(hn::Lt(offered, known), via, load(from + at));
                          hn::StoreU(source, Doubles(), from + at);
                        }
                        const Vector shorter = hn::Min(offered, known);
                        hn::StoreU(shorter, Doubles(), distance + at);
                        return hn::Sub(shorter, load(if_settled + at));
                      }));
  }
  double result = least_lane(nearest);
  for (; j < size; ++j) {
    const double offered = cost[j] - price[j] + offset;
    if constexpr (Traced) from[j] = offered < distance[j] ? index : from[j];
    distance[j] = std::min(distance[j], offered);
    result = std::min(result, distance[j] - if_settled[j]);
  }
  return result;
}

double relax(const PricedRow& row, double offset, Index index, const Frontier& frontier) {
  return frontier.from == nullptr ? relax_row<false>(row, offset, index, frontier)
                                  : relax_row<true>(row, offset, index, frontier);
}

Index open_up_to(const Frontier& frontier, Index size, double limit, Index* HWY_RESTRICT columns) {
  const double* const distance = frontier.distance;
  const double* const if_settled = frontier.if_settled;
  const auto open = [&](Index at) HWY_ATTR { return hn::Sub(load(distance + at), load(if_settled + at)); };
  Index count = 0;
  Index j = 0;
  for (; size - j >= kTurn; j += kTurn) {
    if (hn::AllFalse(Doubles(), hn::Le(least_of_turn(j, open), all(limit)))) continue;
    Word word = 0;
    for (Index k = 0; k < kTurn; k += lanes()) word |= mask_bits(hn::Le(open(j + k), all(limit))) << k;
    for (; word != 0; word &= word - 1) columns[count++] = j + std::countr_zero(word);
  }
  for (; j < size; ++j) {
    if (distance[j] - if_settled[j] <= limit) columns[count++] = j;
  }
  return count;
}

void lower_prices(const double* distance, double reach, std::span<double> price) {
  const auto size = static_cast<Index>(price.size());
  Index j = 0;
  for (; size - j >= lanes(); j += lanes()) {
    const Vector fall = hn::Max(hn::Sub(all(reach), load(distance + j)), all(0));
    hn::StoreU(hn::Sub(load(price.data() + j), fall), Doubles(), price.data() + j);
  }
  for (; j < size; ++j) price[j] -= std::max(reach - distance[j], 0.0);
}

void slacks(const PricedRow& row, double row_price, double limit, double* slack) {
  const double* const cost = row.cost;
  const double* const price = row.price;
  const Index size = row.size;
  Index j = 0;
  for (; size - j >= kTurn; j += kTurn) {
    prefetch_turn(cost + j);
#pragma GCC unroll 8
    for (Index at = j; at < j + kTurn; at += lanes()) {
      const Vector left = hn::Sub(load(cost + at), hn::Add(load(price + at), all(row_price)));
      hn::StoreU(hn::IfThenElse(hn::Gt(left, all(limit)), all(kInfinity), left), Doubles(), slack + at);
    }
  }
  for (; j < size; ++j) {
    const double left = cost[j] - (price[j] + row_price);
    slack[j] = left > limit ? kInfinity : left;
  }
}

/// A difference is exact if both its terms can be recovered from it. By Dekker's "A Floating-Point Technique
/// for Extending the Available Precision", the step that gives back the smaller term is not rounded.
bool slacks_are_exact(const PricedRow& row, double row_price, double limit) {
  const double* const cost = row.cost;
  const double* const price = row.price;
  const Index size = row.size;
  auto exact = hn::Eq(all(0), all(0));
  Index j = 0;
  for (; size - j >= lanes(); j += lanes()) {
    const Vector cell = load(cost + j);
    const Vector paid = hn::Add(load(price + j), all(row_price));
    const Vector left = hn::Sub(cell, paid);
    const auto returns = hn::And(hn::Eq(hn::Add(left, paid), cell), hn::Eq(hn::Sub(cell, left), paid));
    exact = hn::And(exact, hn::Or(returns, hn::Gt(left, all(limit))));
  }
  bool all_exact = hn::AllTrue(Doubles(), exact);
  for (; j < size; ++j) {
    const double paid = price[j] + row_price;
    const double left = cost[j] - paid;
    all_exact &= left > limit || (left + paid == cost[j] && cost[j] - left == paid);
  }
  return all_exact;
}

const Table* row_table() {
  static constexpr Table kTable{least,      best_two,     bits_up_to, relax,
                                open_up_to, lower_prices, slacks,     slacks_are_exact};
  return &kTable;
}

}  // namespace allotter::match::row_kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace allotter::match::row_kernels {

HWY_EXPORT(row_table);

const Table& chosen() { return *HWY_DYNAMIC_DISPATCH(row_table)(); }

}  // namespace allotter::match::row_kernels
#endif
