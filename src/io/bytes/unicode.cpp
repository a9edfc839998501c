#include "io/bytes/unicode.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <cstdlib>
#include <memory>

#include "core/base/text.hpp"

namespace allotter::io {
namespace {

constexpr int kFolding = UTF8PROC_COMPAT | UTF8PROC_CASEFOLD | UTF8PROC_IGNORE | UTF8PROC_LUMP;

bool is_plain_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](char c) { return static_cast<unsigned char>(c) < 0x80; });
}

std::string mapped(std::string_view text, int options) {
  utf8proc_uint8_t* result = nullptr;
  const auto size =
      utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text), &result,
                   static_cast<utf8proc_option_t>(UTF8PROC_STABLE | UTF8PROC_COMPOSE | options));
  const std::unique_ptr<utf8proc_uint8_t, decltype(&std::free)> owner(result, std::free);
  return size < 0 ? std::string(text) : std::string(reinterpret_cast<const char*>(result), size);
}

}  // namespace

std::string composed(std::string_view text) {
  return is_plain_ascii(text) ? std::string(text) : mapped(text, 0);
}

std::string folded(std::string_view text) {
  return is_plain_ascii(text) ? lower_case(text) : mapped(text, kFolding);
}

std::string unaccented(std::string_view text) {
  return is_plain_ascii(text) ? lower_case(text) : mapped(text, kFolding | UTF8PROC_STRIPMARK);
}

std::string name_key(std::string_view name) {
  std::string plain = folded(name);
  // A point at the start belongs to a number such as .5, or to a name such as .NET.
  const std::size_t first = plain.find_first_not_of(" \t\r\n,;:*'\"");
  const std::size_t last = plain.find_last_not_of(" \t\r\n,;:*'\".!?");
  if (last == std::string::npos) return plain;
  std::string key;
  for (const char c : std::string_view(plain).substr(first, last + 1 - first)) {
    const bool is_space = c == ' ' || c == '\t' || c == '\r' || c == '\n';
    if (!is_space || !key.ends_with(' ')) key += is_space ? ' ' : c;
  }
  return key;
}

}  // namespace allotter::io
