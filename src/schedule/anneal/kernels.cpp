#include "schedule/anneal/kernels.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "schedule/anneal/kernels.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace allotter::schedule::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Words = hn::CappedTag<std::uint32_t, Keys::kCount>;
using Signed = hn::RebindToSigned<Words>;
using Uses = hn::CappedTag<std::int32_t, Block::kCount>;
using Floats = hn::Rebind<float, Uses>;

/// Calls visit(group, lane) for each vector of a list of keys.
template <class Visit>
HWY_INLINE void for_vectors(Index size, Visit visit) {
  const auto lanes = static_cast<Index>(hn::Lanes(Words()));
  for (Index group = 0; group < size; ++group) {
#pragma GCC unroll 4
    for (Index lane = 0; lane < Keys::kCount; lane += lanes) visit(group, lane);
  }
}

HWY_INLINE auto words(const Keys& keys, Index lane) { return hn::Load(Words(), keys.at.data() + lane); }

HWY_INLINE auto plain(const Keys& keys, Index lane) {
  return hn::BitCast(Signed(), hn::And(words(keys, lane), hn::Set(Words(), ~kUnder)));
}

HWY_INLINE void change(Trial& trial) {
  const Words d;
  const Trial given = trial;
  auto least = hn::Set(d, ~0U);
  auto most = hn::Zero(d);
  for_vectors(given.size, [&](Index group, Index lane) HWY_ATTR {
    const auto word = hn::Add(hn::Sub(words(given.base[group], lane), words(given.out[group], lane)),
                              words(given.in[group], lane));
    hn::Store(word, d, given.result[group].at.data() + lane);
    least = hn::Min(least, word);
    most = hn::Max(most, word);
  });
  trial.high = hn::GetLane(hn::MaxOfLanes(d, most)) & ~kUnder;
  trial.low = std::min(hn::GetLane(hn::MinOfLanes(d, least)), trial.high);
}

/// One step of bisection. If the quantile is the nearest key on one side of the middle, it is found at once.
HWY_INLINE void narrow(Trial& trial) {
  const Signed d;
  const Keys* keys = trial.result;
  const std::uint32_t middle = trial.low + (trial.high - trial.low) / 2;
  const auto pivot = hn::Set(d, static_cast<std::int32_t>(middle));
  Index above = 0;
  for_vectors(trial.size, [&](Index group, Index lane) HWY_ATTR {
    above += static_cast<Index>(hn::CountTrue(d, hn::Gt(plain(keys[group], lane), pivot)));
  });
  const bool is_above = above >= trial.rank;
  trial.low = is_above ? middle + 1 : trial.low;
  trial.high = is_above ? trial.high : middle;
  if (static_cast<std::uint32_t>(trial.rank - above) > 1) return;

  // Differences wrap round, so the keys on the wrong side of the middle are never the nearest.
  const Words u;
  const std::uint32_t flip = is_above ? 0 : ~0U;
  const auto edge = hn::Set(u, middle + 1);
  auto nearest = hn::Set(u, ~0U);
  for_vectors(trial.size, [&](Index group, Index lane) HWY_ATTR {
    nearest =
        hn::Min(nearest, hn::Xor(hn::Sub(hn::BitCast(u, plain(keys[group], lane)), edge), hn::Set(u, flip)));
  });
  trial.low = trial.high = middle + 1 + (hn::GetLane(hn::MinOfLanes(u, nearest)) ^ flip);
}

bool find_quantiles(std::span<Trial> trials, double budget) {
  double cost = 0;
  for (Trial& trial : trials) {
    change(trial);
    cost += trial.least_cost();
    if (cost > budget) return false;
  }
  for (bool open = true; open;) {
    open = false;
    cost = 0;
    for (Trial& trial : trials) {
      if (trial.low < trial.high) narrow(trial);
      open |= trial.low < trial.high;
      cost += trial.least_cost();
    }
    if (cost > budget) return false;
  }
  return true;
}

void mark(const Trial& trial) {
  const Signed d;
  Keys* keys = trial.result;
  const auto quantile = hn::Set(d, static_cast<std::int32_t>(trial.low));
  const auto under = hn::Set(d, static_cast<std::int32_t>(kUnder));
  Index missing = trial.rank - 1;
  for_vectors(trial.size, [&](Index group, Index lane) HWY_ATTR {
    const auto key = plain(keys[group], lane);
    const auto is_above = hn::Gt(key, quantile);
    missing -= static_cast<Index>(hn::CountTrue(d, is_above));
    hn::Store(hn::BitCast(Words(), hn::IfThenElse(is_above, key, hn::Or(key, under))), Words(),
              keys[group].at.data() + lane);
  });
  for (Index scenario = 0; missing > 0; ++scenario) {
    std::uint32_t& word = word_of(keys, scenario);
    if (word != (trial.low | kUnder)) continue;
    word = trial.low;
    --missing;
  }
}

/// Positive where the use is outside the limits.
HWY_INLINE auto violation(const Block& block, Index lane, hn::Vec<Uses> use) {
  const Uses d;
  return hn::Max(hn::Sub(use, hn::Load(d, block.high.data() + lane)),
                 hn::Sub(hn::Load(d, block.low.data() + lane), use));
}

template <bool kPriced, bool kAdding>
HWY_INLINE void shift(Block* blocks, const Amounts* amounts, std::span<const Load> loads, float* sums) {
  const Uses d;
  const auto lanes = static_cast<Index>(hn::Lanes(d));
  for (const Load& load : loads) {
    Block& block = blocks[load.block];
    for (Index lane = 0; lane < Block::kCount; lane += lanes) {
      const auto before = hn::Load(d, block.use.data() + lane);
      const auto amount = hn::Load(d, amounts[load.amounts].at.data() + lane);
      const auto after = kAdding ? hn::Add(before, amount) : hn::Sub(before, amount);
      hn::Store(after, d, block.use.data() + lane);
      if constexpr (kPriced) {
        const auto charged = [&](auto use) HWY_ATTR {
          const auto size = violation(block, lane, use);
          return hn::IfThenElseZero(hn::Gt(size, hn::Zero(d)),
                                    hn::Add(size, hn::Set(d, block.least_violation)));
        };
        const auto growth = hn::ConvertTo(Floats(), hn::Sub(charged(after), charged(before)));
        const auto cost = hn::Mul(growth, hn::Load(Floats(), block.weight.data() + lane));
        hn::Store(hn::Add(hn::Load(Floats(), sums + lane), cost), Floats(), sums + lane);
      }
    }
  }
}

float exchange(Block* blocks, const Amounts* amounts, std::span<const Load> out, std::span<const Load> in) {
  // Separate sums, added in a fixed order, round the same way at every width of vector.
  alignas(32) std::array<float, Block::kCount> sums{};
  shift<true, false>(blocks, amounts, out, sums.data());
  shift<true, true>(blocks, amounts, in, sums.data());
  return ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]));
}

void exchange_unpriced(Block* blocks, const Amounts* amounts, std::span<const Load> out,
                       std::span<const Load> in) {
  shift<false, false>(blocks, amounts, out, nullptr);
  shift<false, true>(blocks, amounts, in, nullptr);
}

std::uint8_t violations(const Block& block) {
  const Uses d;
  std::uint8_t all = 0;
  for (Index lane = 0; lane < Block::kCount; lane += static_cast<Index>(hn::Lanes(d))) {
    std::array<std::uint8_t, 8> bits{};
    hn::StoreMaskBits(d, hn::Gt(violation(block, lane, hn::Load(d, block.use.data() + lane)), hn::Zero(d)),
                      bits.data());
    all |= bits[0] << lane;
  }
  return all;
}

const Table* table() {
  static constexpr Table kTable{find_quantiles, mark, exchange, exchange_unpriced, violations};
  return &kTable;
}

}  // namespace allotter::schedule::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace allotter::schedule::kernels {

HWY_EXPORT(table);

const Table& chosen() { return *HWY_DYNAMIC_DISPATCH(table)(); }

}  // namespace allotter::schedule::kernels
#endif
