#pragma once

#include <sys/mman.h>

#include <cstdint>
#include <vector>

namespace allotter {

/// Reserves room in a vector that will be read at random, and asks for huge pages to back it.
template <class T>
void reserve_huge(std::vector<T>& items, std::size_t count) {
  items.reserve(count);
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kHugePage = std::size_t{2} << 20;
  char* begin = reinterpret_cast<char*>(items.data());
  const std::size_t skipped = kHugePage - reinterpret_cast<std::uintptr_t>(begin) % kHugePage;
  if (const std::size_t bytes = count * sizeof(T); bytes >= skipped + kHugePage) {
    madvise(begin + skipped, (bytes - skipped) / kHugePage * kHugePage, MADV_HUGEPAGE);
  }
#endif
}

}  // namespace allotter
