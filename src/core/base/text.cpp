#include "core/base/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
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

std::string printable(std::string_view text) {
  std::string shown;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte < 0x20 || byte == 0x7f) {
      shown += fmt::format("\\x{:02x}", byte);
    } else {
      shown += c;
    }
  }
  return shown;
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
