#include "io/bytes/growing_buffer.hpp"

#include <algorithm>

#include "core/base/platform.hpp"

namespace allotter::io {

GrowingBuffer::~GrowingBuffer() { platform::free_pages(data_, capacity_); }

void GrowingBuffer::reserve(std::size_t bytes) {
  if (bytes <= capacity_ && data_ != nullptr) return;
  constexpr std::size_t kHugePage = std::size_t{2} << 20;
  const std::size_t wanted = (std::max(bytes, capacity_ + capacity_ / 8) / kHugePage + 1) * kHugePage;
  data_ = platform::grow_pages(data_, capacity_, wanted);
  capacity_ = wanted;
}

}  // namespace allotter::io
