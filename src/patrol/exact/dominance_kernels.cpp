#include "patrol/exact/dominance_kernels.hpp"

#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "patrol/exact/dominance_kernels.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace allotter::patrol::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

bool is_dominated(const double* blocks, std::size_t count, Index sites, double utility,
                  const double* pending) {
  const hn::CappedTag<double, ParetoFront::kBlock> d;
  for (; count > 0; --count, blocks += (sites + 1) * ParetoFront::kBlock) {
    for (std::size_t lane = 0; lane < ParetoFront::kBlock; lane += hn::Lanes(d)) {
      auto assured = hn::LoadU(d, blocks + lane);
      for (Index site = 0; site < sites; ++site) {
        const auto held = hn::LoadU(d, blocks + (site + 1) * ParetoFront::kBlock + lane);
        assured = hn::Add(assured, hn::Min(hn::Sub(held, hn::Set(d, pending[site])), hn::Zero(d)));
      }
      if (!hn::AllFalse(d, hn::Ge(assured, hn::Set(d, utility)))) return true;
    }
  }
  return false;
}

auto dominance_test() { return &is_dominated; }

}  // namespace allotter::patrol::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace allotter::patrol::kernels {

HWY_EXPORT(dominance_test);

ParetoFront::ParetoFront(Index sites)
    : is_dominated_(HWY_DYNAMIC_DISPATCH(dominance_test)()), sites_(sites) {}

bool ParetoFront::admit(double utility, const double* pending) {
  if (is_dominated_(blocks_.data(), (size_ + kBlock - 1) / kBlock, sites_, utility, pending)) return false;
  const std::size_t width = static_cast<std::size_t>(sites_ + 1) * kBlock;
  if (size_ % kBlock == 0) blocks_.resize(blocks_.size() + width, -std::numeric_limits<double>::infinity());
  double* own = &blocks_[blocks_.size() - width + size_++ % kBlock];
  own[0] = utility;
  for (Index site = 0; site < sites_; ++site) own[(site + 1) * kBlock] = pending[site];
  return true;
}

}  // namespace allotter::patrol::kernels
#endif
