#pragma once

#include <algorithm>
#include <cstring>
#include <string_view>
#include <vector>

#include "io/bytes/source.hpp"

namespace allotter::io {

inline constexpr std::size_t kDeepestJson = 64;

/// A Source as a RapidJSON input stream, which a handler may also look ahead in.
class JsonInput {
 public:
  using Ch = char;

  explicit JsonInput(Source& source) : source_(source) { fill(1); }

  // NOLINTBEGIN(readability-identifier-naming): RapidJSON's names.
  [[nodiscard]] char Peek() const { return *at_; }
  char Take() {
    const char taken = *at_;
    if (++at_ >= end_) fill(1);
    return taken;
  }
  [[nodiscard]] std::size_t Tell() const { return consumed_ + (at_ - buffer_.data()); }
  static char* PutBegin() { return nullptr; }
  static void Put(char /*unused*/) {}
  static std::size_t PutEnd(char* /*unused*/) { return 0; }
  // NOLINTEND(readability-identifier-naming)

  [[nodiscard]] bool is_at_end() const { return at_ == end_; }

  /// The next `count` bytes, or all that are left.
  std::string_view ahead(std::size_t count) {
    if (static_cast<std::size_t>(end_ - at_) < count) fill(count);
    return std::string_view(at_, end_).substr(0, count);
  }

  /// What lies ahead, up to but without the next `stop`. Empty if that is further than `most`.
  std::string_view ahead_until(char stop, std::size_t most) {
    for (;;) {
      const auto held = static_cast<std::size_t>(end_ - at_);
      if (const void* found = std::memchr(at_, stop, held)) return {at_, static_cast<const char*>(found)};
      if (is_drained_ || held >= most) return {};
      fill(2 * held + 1);
    }
  }

  /// Only within what ahead_until returned.
  void skip(std::size_t count) { at_ += count; }

 private:
  /// Holds at least `count` bytes unless the source ends first, and a zero after them.
  [[gnu::noinline]] void fill(std::size_t count) {
    constexpr std::size_t kChunk = std::size_t{1} << 17;
    at_ = std::min(at_, end_);
    if (is_drained_) return;
    const auto held = static_cast<std::size_t>(end_ - at_);
    consumed_ = Tell();
    std::memmove(buffer_.data(), at_, held);
    buffer_.resize(std::max({buffer_.size(), count + 1, kChunk}));
    const std::size_t room = buffer_.size() - 1 - held;
    const std::size_t got = source_.read(buffer_.data() + held, room);
    is_drained_ = got < room;
    buffer_[held + got] = 0;
    at_ = buffer_.data();
    end_ = at_ + held + got;
  }

  Source& source_;
  std::vector<char> buffer_{0};
  const char* at_ = buffer_.data();
  const char* end_ = at_;
  std::size_t consumed_ = 0;
  bool is_drained_ = false;
};

}  // namespace allotter::io
