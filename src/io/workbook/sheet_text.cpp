#include "io/workbook/sheet_text.hpp"

#include <rapidjson/encodings.h>
#include <rapidjson/stringbuffer.h>

#include <charconv>
#include <utility>

namespace allotter::io {
namespace {

constexpr std::size_t kEscapeLength = 7;

/// The UTF-16 unit of an _xHHHH_ at this place.
std::optional<std::size_t> escaped_unit(std::string_view text, std::size_t at) {
  const std::string_view next = text.substr(at, kEscapeLength);
  if (next.size() < kEscapeLength || !next.starts_with("_x") || !next.ends_with('_')) return std::nullopt;
  return whole_number(next.substr(2, 4), 16);
}

}  // namespace

bool strikes_out(const Tag& tag) {
  return tag.name == "strike" && (tag["val"].empty() || tag.is_true("val"));
}

std::optional<std::size_t> whole_number(std::string_view text, int base) {
  std::size_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number, base);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(number) : std::nullopt;
}

void RichText::open(const Tag& tag) {
  in_text_ = tag.name == "t" || tag.name == "v";
  in_reading_ = in_reading_ || tag.name == "rPh";
  is_struck_ = is_struck_ || strikes_out(tag);
}

void RichText::close(std::string_view tag) {
  in_text_ = false;
  in_reading_ = in_reading_ && tag != "rPh";
}

void RichText::add(std::string_view piece) {
  if (in_text_ && !in_reading_) text_ += piece;
}

std::string RichText::take() {
  is_struck_ = false;
  return without_sheet_escapes(std::exchange(text_, {}));
}

std::string without_sheet_escapes(std::string text) {
  if (text.find("_x") == std::string::npos) return text;
  const auto is_high = [](std::optional<std::size_t> unit) { return unit >= 0xd800 && unit < 0xdc00; };
  const auto is_low = [](std::optional<std::size_t> unit) { return unit >= 0xdc00 && unit < 0xe000; };
  rapidjson::StringBuffer plain;
  for (std::size_t at = 0; at < text.size();) {
    const auto unit = escaped_unit(text, at);
    const auto second = is_high(unit) ? escaped_unit(text, at + kEscapeLength) : std::nullopt;
    if (is_low(second)) {
      rapidjson::UTF8<>::Encode(
          plain, static_cast<unsigned>(0x10000 + ((*unit - 0xd800) << 10) + (*second - 0xdc00)));
      at += 2 * kEscapeLength;
    } else if (unit && !is_high(unit) && !is_low(unit)) {
      rapidjson::UTF8<>::Encode(plain, static_cast<unsigned>(*unit));
      at += kEscapeLength;
    } else {
      plain.Put(text[at++]);
    }
  }
  return {plain.GetString(), plain.GetSize()};
}

}  // namespace allotter::io
