#pragma once

#include <string>
#include <string_view>
#include <vector>

/// What titles mean, by the one table of words in words.cpp.
namespace allotter::io {

class Title {
 public:
  /// Case, width, punctuation, a plural and a unit in brackets make no difference.
  explicit Title(std::string_view cell);

  /// The whole title is one of the words for this meaning, or ends with one that is marked as an ending.
  [[nodiscard]] bool means(std::string_view meaning) const;
  /// Any of its words has this meaning.
  [[nodiscard]] bool mentions(std::string_view meaning) const;
  /// It holds a digit, as "Week 3" and "T1" do, and so is likely one of a series.
  [[nodiscard]] bool is_numbered() const;
  [[nodiscard]] const std::vector<std::string>& words() const { return words_; }

 private:
  std::vector<std::string> words_;
  std::string joined_;
};

inline bool means(std::string_view cell, std::string_view meaning) { return Title(cell).means(meaning); }

/// For a cell that is a mark, such as "N/A" or a tick, in which punctuation counts.
bool is_mark(std::string_view cell, std::string_view meaning);

}  // namespace allotter::io
