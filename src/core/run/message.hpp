#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>

/// Numbers, plain structs and nested vectors of them as bytes, for another process of the same program.
namespace allotter::message {

template <class T>
void put(std::string& bytes, const T& value) {
  if constexpr (std::is_trivially_copyable_v<T>) {
    bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
  } else {
    put(bytes, value.size());
    for (const auto& item : value) put(bytes, item);
  }
}

template <class T>
void take(std::string_view& bytes, T& value) {
  if constexpr (std::is_trivially_copyable_v<T>) {
    if (bytes.size() < sizeof value)
      throw std::runtime_error("another rank sent a message that is too short");
    bytes.copy(reinterpret_cast<char*>(&value), sizeof value);
    bytes.remove_prefix(sizeof value);
  } else {
    std::size_t size = 0;
    take(bytes, size);
    for (value.clear(); value.size() < size;) {
      value.push_back({});
      take(bytes, value.back());
    }
  }
}

template <class... T>
std::string pack(const T&... values) {
  std::string bytes;
  (put(bytes, values), ...);
  return bytes;
}

/// Consumes the front of `bytes`.
template <class... T>
void unpack(std::string_view& bytes, T&... values) {
  (take(bytes, values), ...);
}

}  // namespace allotter::message
