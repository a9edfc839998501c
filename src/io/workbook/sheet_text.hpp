#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "io/workbook/xml_archive.hpp"

namespace allotter::io {

/// Gathers a string from its runs, without the readings that Japanese text carries.
class RichText {
 public:
  void open(const Tag& tag);
  void close(std::string_view tag);
  void add(std::string_view piece);
  /// Some run so far is struck out.
  [[nodiscard]] bool is_struck() const { return is_struck_; }
  /// Without its escapes. This becomes empty again.
  std::string take();

 private:
  std::string text_;
  bool in_text_ = false;
  bool in_reading_ = false;
  bool is_struck_ = false;
};

/// The tag, in a font or a run, strikes out its text.
bool strikes_out(const Tag& tag);

std::optional<std::size_t> whole_number(std::string_view text, int base = 10);

/// With each _xHHHH_ replaced by its UTF-16 unit. Half a surrogate pair is no character, and stays as
/// written.
std::string without_sheet_escapes(std::string text);

}  // namespace allotter::io
