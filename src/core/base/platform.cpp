#include "core/base/platform.hpp"

#ifdef __linux__
#include <sched.h>
#include <sys/mman.h>
#endif
#ifndef __cpp_lib_to_chars
#include <fast_float/fast_float.h>
#endif

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <new>
#include <string_view>
#include <thread>

namespace allotter::platform {

#ifdef __linux__

int usable_cores() {
  static const int kCores = [] {
    int cores = static_cast<int>(std::thread::hardware_concurrency());
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) cores = CPU_COUNT(&allowed);
    double quota = 0;
    double period = 0;
    std::ifstream limits("/sys/fs/cgroup/cpu.max");
    limits.imbue(std::locale::classic());
    if (limits >> quota >> period && period > 0)
      cores = std::min(cores, static_cast<int>(std::ceil(quota / period)));
    return std::max(cores, 1);
  }();
  return kCores;
}

constexpr std::size_t kHugePageBytes = std::size_t{2} << 20;

void advise_huge(void* memory, std::size_t bytes) {
  const std::size_t skipped = kHugePageBytes - reinterpret_cast<std::uintptr_t>(memory) % kHugePageBytes;
  if (bytes >= skipped + kHugePageBytes)
    madvise(static_cast<char*>(memory) + skipped, (bytes - skipped) / kHugePageBytes * kHugePageBytes,
            MADV_HUGEPAGE);
}

void* grow_pages(void* memory, std::size_t bytes, std::size_t wanted) {
  void* grown = memory == nullptr
                    ? mmap(nullptr, wanted, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)
                    : mremap(memory, bytes, wanted, MREMAP_MAYMOVE);
  if (grown == MAP_FAILED) throw std::bad_alloc();
  // Advice on a part would split the mapping, which could then not be moved.
  if (wanted > kHugePageBytes) madvise(grown, wanted, MADV_HUGEPAGE);
  return grown;
}

void free_pages(void* memory, std::size_t bytes) {
  if (memory != nullptr) munmap(memory, bytes);
}

#else

int usable_cores() {
  return kHasThreads ? std::max(static_cast<int>(std::thread::hardware_concurrency()), 1) : 1;
}

void advise_huge(void* /*memory*/, std::size_t /*bytes*/) {}

void* grow_pages(void* memory, std::size_t bytes, std::size_t wanted) {
  void* grown = memory == nullptr ? std::calloc(wanted, 1) : std::realloc(memory, wanted);
  if (grown == nullptr) throw std::bad_alloc();
  if (memory != nullptr) std::memset(static_cast<char*>(grown) + bytes, 0, wanted - bytes);
  return grown;
}

void free_pages(void* memory, std::size_t /*bytes*/) { std::free(memory); }

#endif

#ifndef __cpp_lib_to_chars
std::from_chars_result parse_real(const char* begin, const char* end, double& value) {
  double parsed = 0;
  const auto [stop, error] = fast_float::from_chars(begin, end, parsed);
  if (error != std::errc()) return {stop, error};
  if (parsed == 0 || std::isinf(parsed)) {
    // Before version 4, fast_float does not tell of a number that is out of range.
    const std::string_view text(begin, stop);
    if (text.find_first_of("123456789") < text.find_first_of("eE"))
      return {stop, std::errc::result_out_of_range};
  }
  value = parsed;
  return {stop, error};
}
#endif

}  // namespace allotter::platform
