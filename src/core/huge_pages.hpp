#pragma once

#include <sys/mman.h>

#include <cstdint>
#include <vector>

namespace allotter {

/// Asks for huge pages to back memory that has not been written yet.
inline void advise_huge([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kHugePage = std::size_t{2} << 20;
  const std::size_t skipped = kHugePage - reinterpret_cast<std::uintptr_t>(memory) % kHugePage;
  if (bytes >= skipped + kHugePage)
    madvise(static_cast<char*>(memory) + skipped, (bytes - skipped) / kHugePage * kHugePage, MADV_HUGEPAGE);
#endif
}

/// Reserves room in a vector that will be read at random, on huge pages if there are any.
template <class T>
void reserve_huge(std::vector<T>& items, std::size_t count) {
  items.reserve(count);
  advise_huge(items.data(), count * sizeof(T));
}

}  // namespace allotter
