#include "core/base/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <iterator>
#include <sstream>

namespace allotter {
namespace {

/// An edit inserts, deletes or replaces a byte, or swaps two neighbours.
std::size_t edits_between(std::string_view a, std::string_view b) {
  std::vector edits(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      edits[i][j] = i == 0 || j == 0 ? i + j
                                     : std::min({edits[i - 1][j] + 1, edits[i][j - 1] + 1,
                                                 edits[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        edits[i][j] = std::min(edits[i][j], edits[i - 2][j - 2] + 1);
    }
  }
  return edits.back().back();
}

struct Character {
  char32_t code;
  /// In bytes. It is 0 where they are not UTF-8.
  std::size_t size;
};

Character first_character(std::string_view text) {
  static constexpr std::array<char32_t, 5> kLeastOfSize{0, 0, 0x80, 0x800, 0x10000};
  const auto lead = static_cast<unsigned char>(text[0]);
  const auto size = static_cast<std::size_t>(std::countl_one(lead));
  if (size == 0) return {lead, 1};
  if (size == 1 || size > 4 || size > text.size()) return {};
  char32_t code = lead & (0x7fU >> size);
  for (const char next : text.substr(1, size - 1)) {
    if ((next & 0xc0) != 0x80) return {};
    code = code << 6 | (next & 0x3f);
  }
  const bool is_valid = code >= kLeastOfSize.at(size) && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
  return {code, is_valid ? size : 0};
}

/// A control, a line or paragraph separator, or an embedding, override or isolate, which reorders the text
/// that follows it. Joiners and the marks of direction are none of these: names and emoji need them.
bool drives_terminal(char32_t code) {
  const auto within = [&](char32_t first, char32_t last) { return code >= first && code <= last; };
  return code < 0x20 || within(0x7f, 0x9f) || within(0x2028, 0x202e) || within(0x2066, 0x206f) ||
         within(0xfff9, 0xfffb);
}

/// With `escape(character, its first byte)` for each such character and each invalid byte.
template <class Escape>
std::string escaped_by(std::string_view text, bool keeps_lines, Escape escape) {
  std::string shown;
  std::size_t copied = 0;
  for (std::size_t at = 0; at < text.size();) {
    if ((text[at] >= ' ' && text[at] <= '~') || (keeps_lines && text[at] == '\n')) {
      ++at;
      continue;
    }
    const Character next = first_character(text.substr(at));
    const std::size_t end = at + std::max<std::size_t>(next.size, 1);
    if (next.size == 0 || drives_terminal(next.code)) {
      shown.append(text.substr(copied, at - copied))
          .append(escape(next, static_cast<unsigned char>(text[at])));
      copied = end;
    }
    at = end;
  }
  return shown.append(text.substr(copied));
}

std::string unicode_escape(char32_t code) { return fmt::format("\\u{:04x}", static_cast<unsigned>(code)); }

std::string plain_escape(Character character, unsigned char byte) {
  return character.size > 1 ? unicode_escape(character.code) : fmt::format("\\x{:02x}", byte);
}

}  // namespace

std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string in_words(const std::vector<std::string>& names, std::size_t most) {
  const std::size_t shown = std::min(names.size(), most);
  std::string text;
  for (std::size_t k = 0; k < shown; ++k) {
    if (k > 0) text += k + 1 == names.size() ? " and " : ", ";
    text += names[k];
  }
  if (shown < names.size()) text += fmt::format(" and {} more", names.size() - shown);
  return text;
}

std::string printable(std::string_view text) { return escaped_by(text, false, plain_escape); }

std::string printable_lines(std::string_view text) { return escaped_by(text, true, plain_escape); }

std::string printable_json(std::string_view json) {
  return escaped_by(json, true, [](Character character, unsigned char /*byte*/) {
    return unicode_escape(character.size > 0 ? character.code : 0xfffd);
  });
}

std::string clipped(std::string_view text, std::size_t most) {
  std::size_t length = std::min(text.size(), most);
  const auto inside_character = [&] { return (static_cast<unsigned char>(text[length]) & 0xc0) == 0x80; };
  while (length > 0 && length < text.size() && inside_character()) --length;
  return std::string(text.substr(0, length)).append(length < text.size() ? "..." : "");
}

std::string quote(std::string_view text) { return fmt::format("'{}'", printable(clipped(text, 60))); }

std::string_view trimmed(std::string_view text) {
  static constexpr auto kSpaces = std::to_array<std::string_view>({" ", "\t", "\u00a0", "\u202f", "\u3000"});
  const auto is_plain = [](char edge) { return edge > ' ' && edge <= '~'; };
  if (text.empty() || (is_plain(text.front()) && is_plain(text.back()))) return text;
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view space : kSpaces) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::string did_you_mean(std::string_view typed, const std::vector<std::string>& known) {
  const std::string wanted = lower_case(typed.substr(0, 100));
  std::size_t least = 2 + wanted.size() / 6;
  std::string hint;
  for (const std::string& name : known) {
    if (name.size() >= wanted.size() + least || wanted.size() >= name.size() + least) continue;
    const std::size_t edits = edits_between(wanted, lower_case(name));
    if (edits >= least || edits >= wanted.size()) continue;
    least = edits;
    hint = fmt::format("; did you mean {}?", quote(name));
  }
  return hint;
}

std::vector<std::string> words_of(const std::string& line) {
  std::istringstream stream(line);
  stream.imbue(std::locale::classic());
  return {std::istream_iterator<std::string>(stream), {}};
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

}  // namespace allotter
