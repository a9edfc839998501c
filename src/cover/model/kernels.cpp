#include "cover/model/kernels.hpp"

#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cover/model/kernels.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace allotter::cover::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr Index kWidest = 8;
using Doubles = hn::CappedTag<double, kWidest>;

HWY_INLINE Index lanes() { return static_cast<Index>(hn::Lanes(Doubles())); }

Index first_cheaper(const Index* agents, Index begin, Index end, const double* prices, double limit) {
  const Doubles d;
  for (; end - begin >= lanes(); begin += lanes()) {
    const auto narrow = hn::LoadU(hn::Rebind<Index, Doubles>(), agents + begin);
    const auto price = hn::GatherIndex(d, prices, hn::PromoteTo(hn::RebindToSigned<Doubles>(), narrow));
    const auto lane = hn::FindFirstTrue(d, hn::Lt(price, hn::Set(d, limit)));
    if (lane >= 0) return begin + static_cast<Index>(lane);
  }
  while (begin < end && !(prices[agents[begin]] < limit)) ++begin;
  return begin;
}

template <bool kStores>
HWY_INLINE double sum_of_products(const double* a, const double* b, double* product, Index count) {
  const Doubles d;
  const Index whole = count / kWidest * kWidest;
  std::array<double, kWidest> sums{};
  for (Index lane = 0; lane < kWidest; lane += lanes()) {
    auto sum = hn::Zero(d);
    for (Index at = lane; at < whole; at += kWidest) {
      const auto term = hn::Mul(hn::LoadU(d, a + at), hn::LoadU(d, b + at));
      if constexpr (kStores) hn::StoreU(term, d, product + at);
      sum = hn::Add(sum, term);
    }
    hn::StoreU(sum, d, sums.data() + lane);
  }
  double total = ((sums[0] + sums[1]) + (sums[2] + sums[3])) + ((sums[4] + sums[5]) + (sums[6] + sums[7]));
  for (Index at = whole; at < count; ++at) {
    const double term = a[at] * b[at];
    if constexpr (kStores) product[at] = term;
    total += term;
  }
  return total;
}

double dot(const double* a, const double* b, Index count) {
  return sum_of_products<false>(a, b, nullptr, count);
}

double multiply(const double* a, const double* b, double* product, Index count) {
  return sum_of_products<true>(a, b, product, count);
}

void combine(const double* factors, const double* rows, Index count, Index width, double* sums) {
  const Doubles d;
  const auto term = [&](Index row, Index at) HWY_ATTR {
    return hn::Mul(hn::Set(d, factors[row]), hn::LoadU(d, rows + static_cast<std::size_t>(row) * width + at));
  };
  for (Index at = 0; at < width; at += lanes()) {
    auto even = hn::Zero(d);
    auto odd = count % 2 == 0 ? hn::Zero(d) : term(count - 1, at);
    for (Index row = 0; row + 1 < count; row += 2) {
      even = hn::Add(even, term(row, at));
      odd = hn::Add(odd, term(row + 1, at));
    }
    hn::StoreU(hn::Add(even, odd), d, sums + at);
  }
}

const Table* table() {
  static constexpr Table kTable{first_cheaper, dot, multiply, combine};
  return &kTable;
}

}  // namespace allotter::cover::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace allotter::cover::kernels {

HWY_EXPORT(table);

const Table& chosen() { return *HWY_DYNAMIC_DISPATCH(table)(); }

}  // namespace allotter::cover::kernels
#endif
