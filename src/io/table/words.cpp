#include "io/table/words.hpp"

#include <algorithm>
#include <cstdint>
#include <unordered_map>

#include "core/base/text.hpp"
#include "io/bytes/unicode.hpp"
#include "io/table/word_lists.hpp"

namespace allotter::io {
namespace {

/// Where in a title a word stands.
enum class Position : std::uint8_t { alone, first, last };

struct Entry {
  std::string_view meaning;
  /// Where it may stand, besides alone.
  Position position;
};

std::unordered_multimap<std::string_view, Entry> read_word_lists() {
  std::unordered_multimap<std::string_view, Entry> entries;
  for (const std::string_view line : items_of(kWordLists, "\n")) {
    if (line.starts_with("//")) continue;
    const std::size_t colon = line.find(':');
    for (std::string_view word : items_of(line.substr(colon + 1), " ")) {
      const Position position = word.starts_with('*') ? Position::last
                                : word.ends_with('*') ? Position::first
                                                      : Position::alone;
      if (position != Position::alone)
        word = word.substr(position == Position::last ? 1 : 0, word.size() - 1);
      entries.emplace(word, Entry{line.substr(0, colon), position});
    }
  }
  return entries;
}

bool has_meaning(std::string_view word, std::string_view meaning, Position position = Position::alone) {
  static const auto kEntries = read_word_lists();
  const auto [first, end] = kEntries.equal_range(word);
  return std::any_of(first, end, [&](const auto& entry) {
    return entry.second.meaning == meaning &&
           (position == Position::alone || entry.second.position == position);
  });
}

bool has_meaning_or_is_plural(std::string_view word, std::string_view meaning,
                              Position position = Position::alone) {
  return has_meaning(word, meaning, position) ||
         (word.size() > 2 && word.ends_with('s') &&
          has_meaning(word.substr(0, word.size() - 1), meaning, position));
}

/// Where the bracket opens that closes at the end of the text, or else the text's length.
std::size_t last_bracket(std::string_view text) {
  if (!text.ends_with(')') && !text.ends_with(']')) return text.size();
  const char opening = text.back() == ')' ? '(' : '[';
  int depth = 0;
  for (std::size_t at = text.size(); at-- > 0;) {
    depth += text[at] == text.back() ? 1 : text[at] == opening ? -1 : 0;
    if (depth == 0) return at;
  }
  return text.size();
}

/// "StudentID" becomes "Student ID".
std::string with_words_apart(std::string_view cell) {
  std::string text;
  for (const char c : cell) {
    if (c >= 'A' && c <= 'Z' && !text.empty() && text.back() >= 'a' && text.back() <= 'z') text += ' ';
    text += c;
  }
  return text;
}

}  // namespace

std::string_view in_brackets(std::string_view title) {
  const std::size_t open = last_bracket(title);
  return open == title.size() ? "" : trimmed(title.substr(open + 1, title.size() - open - 2));
}

std::vector<std::string_view> items_of(std::string_view cell, std::string_view separators) {
  std::vector<std::string_view> items;
  for (std::size_t begin = 0, end = 0; begin < cell.size(); begin = end + 1) {
    end = std::min(cell.find_first_of(separators, begin), cell.size());
    if (const std::string_view item = trimmed(cell.substr(begin, end - begin)); !item.empty())
      items.push_back(item);
  }
  return items;
}

Title::Title(std::string_view cell) {
  constexpr std::size_t kLongestTitle = 600;
  if (cell.size() > kLongestTitle) return;
  std::string text = unaccented(with_words_apart(cell));
  if (const std::size_t open = last_bracket(text); open > 0) text.resize(open);
  bool is_in_word = false;
  for (const char c : text) {
    const bool is_letter =
        static_cast<unsigned char>(c) >= 0x80 || (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || c == '#';
    if (is_letter && !is_in_word) words_.emplace_back();
    is_in_word = is_letter;
    if (!is_letter) continue;
    words_.back() += c;
    joined_ += c;
  }
}

bool Title::means(std::string_view meaning) const {
  if (has_meaning_or_is_plural(joined_, meaning)) return true;
  if (words_.size() > 1 && (has_meaning_or_is_plural(words_.back(), meaning, Position::last) ||
                            has_meaning_or_is_plural(words_[0], meaning, Position::first) ||
                            (words_.back() == "#" && meaning == "id")))
    return true;
  // Korean joins its words, so an ending may begin at any syllable.
  constexpr std::size_t kSyllableBytes = 3;
  for (std::size_t size = kSyllableBytes;
       size < joined_.size() && static_cast<unsigned char>(joined_.back()) >= 0x80; size += kSyllableBytes) {
    if (has_meaning(std::string_view(joined_).substr(joined_.size() - size), meaning, Position::last))
      return true;
  }
  return false;
}

bool Title::mentions(std::string_view meaning) const {
  for (std::size_t at = 0; at < words_.size(); ++at) {
    if (has_meaning_or_is_plural(words_[at], meaning) ||
        (at > 0 && has_meaning_or_is_plural(words_[at - 1] + words_[at], meaning)))
      return true;
  }
  return false;
}

bool Title::is_numbered() const { return joined_.find_first_of("0123456789") != std::string::npos; }

bool is_mark(std::string_view cell, std::string_view meaning) {
  constexpr std::size_t kLongestMark = 16;
  if (cell.size() > kLongestMark) return false;
  std::string text = unaccented(cell);
  std::erase(text, ' ');
  return has_meaning(text, meaning);
}

}  // namespace allotter::io
