#include "io/bytes/growing_buffer.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <new>

namespace allotter::io {

GrowingBuffer::~GrowingBuffer() {
  if (data_ != nullptr) munmap(data_, capacity_);
}

void GrowingBuffer::reserve(std::size_t bytes) {
  if (bytes <= capacity_ && data_ != nullptr) return;
  constexpr std::size_t kHugePage = std::size_t{2} << 20;
  const std::size_t wanted = (std::max(bytes, capacity_ + capacity_ / 8) / kHugePage + 1) * kHugePage;
  void* grown = data_ == nullptr
                    ? mmap(nullptr, wanted, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)
                    : mremap(data_, capacity_, wanted, MREMAP_MAYMOVE);
  if (grown == MAP_FAILED) throw std::bad_alloc();
  if (wanted > kHugePage) madvise(grown, wanted, MADV_HUGEPAGE);
  data_ = grown;
  capacity_ = wanted;
}

}  // namespace allotter::io
