#pragma once

#include <charconv>
#include <cstddef>
#include <new>
#include <vector>

/// All that differs between operating systems, standard libraries and the browser. The rest of the code needs
/// only C++20, POSIX files, and the 128-bit integers of GCC and Clang.
namespace allotter::platform {

#ifdef __EMSCRIPTEN__
/// A page opened from a file has no shared memory.
inline constexpr bool kHasThreads = false;
/// Without threads, nothing can set an interrupt flag unless the solver asks. The frontend defines this.
void poll_host();
#else
inline constexpr bool kHasThreads = true;
inline void poll_host() {}
#endif

/// The cores that this process may use. On Linux, that heeds its affinity mask and its control group's quota.
int usable_cores();

/// Asks for huge pages to back memory that has not been written yet.
void advise_huge(void* memory, std::size_t bytes);

/// Zeroed memory, whose pages are allocated only when written. Growing it keeps its content, and on Linux
/// copies nothing. `memory` may be null. Throws std::bad_alloc.
void* grow_pages(void* memory, std::size_t bytes, std::size_t wanted);
void free_pages(void* memory, std::size_t bytes);

/// std::from_chars, which libc++ has for doubles only from version 20.
#ifdef __cpp_lib_to_chars
inline std::from_chars_result parse_real(const char* begin, const char* end, double& value) {
  return std::from_chars(begin, end, value);
}
#else
std::from_chars_result parse_real(const char* begin, const char* end, double& value);
#endif

}  // namespace allotter::platform

namespace allotter {

/// The cells of a table that is about to be allocated. In the browser size_t has 32 bits, and a plain product
/// could wrap round to a table that is too small. Throws std::bad_alloc if it does not fit.
inline std::size_t table_size(std::size_t rows, std::size_t columns) {
  std::size_t cells = 0;
  if (__builtin_mul_overflow(rows, columns, &cells)) throw std::bad_alloc();
  return cells;
}

/// Reserves room in a vector that will be read at random, on huge pages if there are any.
template <class T>
void reserve_huge(std::vector<T>& items, std::size_t count) {
  items.reserve(count);
  platform::advise_huge(items.data(), count * sizeof(T));
}

}  // namespace allotter
