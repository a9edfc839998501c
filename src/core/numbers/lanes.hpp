// Highway includes a file of kernels once for each instruction set, so this guard toggles with it.
#if defined(ALLOTTER_LANES_INCLUDED) == defined(HWY_TARGET_TOGGLE)
#ifdef ALLOTTER_LANES_INCLUDED
#undef ALLOTTER_LANES_INCLUDED
#else
#define ALLOTTER_LANES_INCLUDED
#endif

#include <hwy/highway.h>

#include <algorithm>

HWY_BEFORE_NAMESPACE();
/// The least or the greatest lane, in every lane. Highway's own emulated versions begin from the largest
/// finite number, and so never give infinity.
namespace allotter::lanewise::HWY_NAMESPACE {

template <class D, class V>
HWY_INLINE V min_of(D d, V values) {
#if HWY_TARGET == HWY_EMU128
  return Set(d, *std::min_element(values.raw, values.raw + Lanes(d)));
#else
  return hwy::HWY_NAMESPACE::MinOfLanes(d, values);
#endif
}

template <class D, class V>
HWY_INLINE V max_of(D d, V values) {
#if HWY_TARGET == HWY_EMU128
  return Set(d, *std::max_element(values.raw, values.raw + Lanes(d)));
#else
  return hwy::HWY_NAMESPACE::MaxOfLanes(d, values);
#endif
}

}  // namespace allotter::lanewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
