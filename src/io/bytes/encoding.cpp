#include "io/bytes/encoding.hpp"

#include <fmt/format.h>
#include <iconv.h>
#include <rapidjson/encodings.h>
#include <rapidjson/memorystream.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>

#include "core/base/text.hpp"

namespace allotter::io {
namespace {

constexpr std::size_t kSample = std::size_t{1} << 16;

bool is_high(char c) { return static_cast<unsigned char>(c) >= 0x80; }

bool is_ascii(std::string_view text) {
  unsigned char all = 0;
  for (const char c : text) all |= static_cast<unsigned char>(c);
  return all < 0x80;
}

class Converter {
 public:
  explicit Converter(const std::string& encoding) : state_(iconv_open("UTF-8", encoding.c_str())) {}
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;
  ~Converter() {
    if (is_known()) iconv_close(state_);
  }

  [[nodiscard]] bool is_known() const { return reinterpret_cast<std::intptr_t>(state_) != -1; }

  /// Leaves in `raw` what it did not convert: an unfinished character or, if it returns false, a bad one.
  bool convert(std::string& raw, std::string& text) {
    // No encoding gives more than a few characters of three bytes for a byte.
    text.resize(12 * raw.size());
    char* from = raw.data();
    char* to = text.data();
    std::size_t left = raw.size();
    std::size_t room = text.size();
    const bool is_good = iconv(state_, &from, &left, &to, &room) != SIZE_MAX || errno == EINVAL;
    text.resize(text.size() - room);
    raw.erase(0, raw.size() - left);
    return is_good;
  }

 private:
  iconv_t state_;
};

bool converts(std::string sample, const std::string& encoding) {
  std::string text;
  Converter converter(encoding);
  return converter.is_known() && converter.convert(sample, text);
}

/// Korean is runs of the 2,350 common syllables. A Western accent stands among ASCII letters.
std::optional<std::string> guess_legacy(std::string_view sample) {
  const auto byte = [&](std::size_t at) {
    return at < sample.size() ? static_cast<unsigned char>(sample[at]) : 0;
  };
  const auto is_letter = [&](std::size_t at) { return (byte(at) | 0x20) >= 'a' && (byte(at) | 0x20) <= 'z'; };
  std::size_t syllables = 0;
  std::size_t others = 0;
  for (std::size_t at = 0; at < sample.size(); ++at) {
    if (byte(at) < 0x80) continue;
    const bool is_syllable = byte(at) >= 0xb0 && byte(at) <= 0xc8 && byte(at + 1) >= 0xa1;
    // The second row of symbols holds full-width signs, such as the won's.
    const bool is_sign = byte(at) == 0xa3 && byte(at + 1) >= 0xa1;
    ++((is_syllable || is_sign) && !(is_letter(at - 1) && is_letter(at + 2)) ? syllables : others);
    ++at;
  }
  const bool may_be_korean = syllables > 0 && converts(std::string(sample), "CP949");
  if (may_be_korean && syllables >= 2 * others) return "CP949";
  const bool has_long_run = !std::ranges::search_n(sample, 4, true, {}, is_high).empty();
  if (may_be_korean || has_long_run || !converts(std::string(sample), "Windows-1252")) return std::nullopt;
  return "Windows-1252";
}

/// The word around the first character that is not ASCII.
std::string_view first_foreign_word(std::string_view text) {
  constexpr std::string_view kBreaks = ",;\t\r\n\"";
  const auto at = static_cast<std::size_t>(std::ranges::find_if(text, is_high) - text.begin());
  const std::size_t begin = text.find_last_of(kBreaks, at) + 1;
  return text.substr(begin, text.find_first_of(kBreaks, at) - begin);
}

class DecodedBytes final : public Bytes {
 public:
  DecodedBytes(std::unique_ptr<Bytes> raw, const std::optional<std::string>& encoding, const Source& source)
      : bytes_(std::move(raw)), source_(source) {
    if (encoding) use(*encoding);
  }

  std::size_t read_some(char* into, std::size_t count) override {
    while (taken_ == text_.size()) {
      if (is_utf8_) return bytes_->read_some(into, count);
      if (!refill()) return 0;
    }
    const std::size_t got = text_.copy(into, count, taken_);
    taken_ += got;
    return got;
  }

 private:
  void use(const std::string& encoding) {
    encoding_ = encoding;
    if (!converter_.emplace(encoding).is_known())
      source_.fail("", fmt::format("the encoding {} is unknown; try utf-8, utf-16, windows-1252 or cp949",
                                   quote(encoding)));
  }

  bool read_more() {
    const std::size_t held = raw_.size();
    raw_.resize(held + kSample);
    raw_.resize(held + bytes_->read(raw_.data() + held, kSample));
    return raw_.size() > held;
  }

  bool refill() {
    taken_ = 0;
    text_.clear();
    if (!read_more()) {
      if (!raw_.empty()) fail("the text ends inside a character; the file is truncated");
      return false;
    }
    const bool is_guessed = !converter_ && !is_ascii(raw_) && choose();
    if (!converter_) {
      text_.swap(raw_);
    } else if (!converter_->convert(raw_, text_)) {
      fail(fmt::format("the text is not {}; say what it is with `encoding`", encoding_));
    }
    if (is_guessed)
      source_.note(fmt::format("read as {}, as in {}; if that is wrong, use `encoding`", encoding_,
                               quote(first_foreign_word(text_))));
    given_ += text_.size();
    return true;
  }

  /// Returns whether the encoding had to be guessed.
  bool choose() {
    const auto first = static_cast<std::size_t>(std::ranges::find_if(raw_, is_high) - raw_.begin());
    // A sample that is not the whole text must not end inside a character.
    const std::size_t end =
        read_more() && raw_.size() == 2 * kSample ? raw_.find_last_of("\r\n,;\t ") : raw_.size();
    const std::string_view sample = std::string_view(raw_).substr(0, end);
    is_utf8_ = is_utf8(sample);
    if (is_utf8_) return false;
    const std::optional<std::string> guess = guess_legacy(sample);
    given_ += guess ? 0 : first;
    if (!guess) fail("the text is not UTF-8, and its encoding is unclear; name it, as in `encoding=cp949`");
    use(*guess);
    return true;
  }

  [[noreturn]] void fail(std::string_view cause) const {
    source_.fail(fmt::format("near byte {}", given_ + text_.size() + 1), cause);
  }

  std::unique_ptr<Bytes> bytes_;
  const Source& source_;
  std::string encoding_;
  std::optional<Converter> converter_;
  bool is_utf8_ = false;
  std::string raw_;
  std::string text_;
  std::size_t taken_ = 0;
  std::size_t given_ = 0;
};

}  // namespace

bool is_utf8(std::string_view text) {
  rapidjson::MemoryStream stream(text.data(), text.size());
  for (unsigned character = 0; stream.Tell() < text.size();) {
    if (!rapidjson::UTF8<>::Decode(stream, &character)) return false;
  }
  return true;
}

std::unique_ptr<Bytes> decoded_bytes(std::unique_ptr<Bytes> raw, const std::optional<std::string>& encoding,
                                     const Source& source) {
  return std::make_unique<DecodedBytes>(std::move(raw), encoding, source);
}

}  // namespace allotter::io
