#pragma once

#include <string>
#include <string_view>
#include <vector>

/// What titles mean, by the lists in the folder words.
namespace allotter::io {

class Title {
 public:
  /// Case, width, accents, punctuation, a plural and a unit in brackets make no difference.
  explicit Title(std::string_view cell);

  /// The whole title is one of the words for this meaning, or begins or ends with one that may.
  [[nodiscard]] bool means(std::string_view meaning) const;
  /// One of its words has this meaning, or two in a row have.
  [[nodiscard]] bool mentions(std::string_view meaning) const;
  /// It holds a digit, as "Week 3" and "T1" do, and so is likely one of a series.
  [[nodiscard]] bool is_numbered() const;
  [[nodiscard]] const std::vector<std::string>& words() const { return words_; }

 private:
  std::vector<std::string> words_;
  std::string joined_;
};

inline bool means(std::string_view cell, std::string_view meaning) { return Title(cell).means(meaning); }

/// What stands in the brackets that end a title, or nothing.
std::string_view in_brackets(std::string_view title);

/// The items of a list in one cell, without the empty ones.
std::vector<std::string_view> items_of(std::string_view cell, std::string_view separators = ";,\n");

/// For a cell that is a mark, such as "N/A" or a tick, in which punctuation counts.
bool is_mark(std::string_view cell, std::string_view meaning);

}  // namespace allotter::io
