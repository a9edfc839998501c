#pragma once

#include <cstddef>

namespace allotter::io {

/// Zeroed memory that grows without being copied, so that a matrix of unknown size never needs twice its
/// space. Its pages count only once they are written, and huge pages are asked for.
class GrowingBuffer {
 public:
  GrowingBuffer() = default;
  GrowingBuffer(const GrowingBuffer&) = delete;
  GrowingBuffer& operator=(const GrowingBuffer&) = delete;
  ~GrowingBuffer();

  /// May move the data.
  void reserve(std::size_t bytes);

  [[nodiscard]] std::size_t capacity() const { return capacity_; }

  template <class T>
  [[nodiscard]] T* as() const {
    return static_cast<T*>(data_);
  }

 private:
  void* data_ = nullptr;
  std::size_t capacity_ = 0;
};

}  // namespace allotter::io
