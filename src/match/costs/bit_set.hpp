#pragma once

#include <bit>
#include <cstdint>
#include <span>

#include "core/base/constants.hpp"

namespace allotter::match {

using Word = std::uint64_t;

constexpr std::size_t words_for(Index bits) { return (static_cast<std::size_t>(bits) + 63) / 64; }

inline bool has_bit(const Word* words, Index bit) { return (words[bit >> 6] >> (bit & 63) & 1) != 0; }

inline void put_bit(Word* words, Index bit, bool value) {
  words[bit >> 6] = (words[bit >> 6] & ~(Word{1} << (bit & 63))) | static_cast<Word>(value) << (bit & 63);
}

inline Index count_bits(std::span<const Word> words) {
  Index count = 0;
  for (const Word word : words) count += std::popcount(word);
  return count;
}

/// The first bit that both sets have in the words from `word` up to `end`, or kNone. It leaves `word` there.
inline Index find_common_bit(const Word* one, const Word* other, Index& word, Index end) {
  Index k = word;
  while (k < end && (one[k] & other[k]) == 0) ++k;
  word = k;
  return k < end ? 64 * k + std::countr_zero(one[k] & other[k]) : kNone;
}

template <class Visit>
void for_bits(std::span<const Word> words, Visit visit) {
  for (std::size_t k = 0; k < words.size(); ++k) {
    for (Word word = words[k]; word != 0; word &= word - 1) {
      visit(static_cast<Index>(64 * k) + std::countr_zero(word));
    }
  }
}

}  // namespace allotter::match
