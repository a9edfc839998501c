#include "io/rows.hpp"

#include <fmt/format.h>
#include <rapidjson/encodings.h>
#include <rapidjson/memorystream.h>

#include <algorithm>

#include "core/text.hpp"

namespace allotter::io {
namespace {

constexpr std::size_t kLongestRow = std::size_t{1} << 28;

bool is_blank(char c) { return c == ' ' || c == '\t'; }

bool is_title(std::string_view cell, std::string_view title) {
  return cell.size() == title.size() && lower_case(cell) == title;
}

bool is_nearly_title(std::string_view cell, std::string_view title) {
  const auto bare = [](std::string_view text) {
    std::string letters = lower_case(text);
    std::erase_if(letters, [](char letter) { return letter == ' ' || letter == '_' || letter == '-'; });
    return letters;
  };
  if (cell.size() > title.size() + 1) return false;
  return bare(cell) == bare(title) || (title.size() > 1 && bare(cell) == bare(title) + 's');
}

}  // namespace

std::string place_of(std::size_t line, std::size_t column) {
  return fmt::format("line {}, column {}", line, column + 1);
}

bool is_utf8(std::string_view text) {
  rapidjson::MemoryStream stream(text.data(), text.size());
  for (unsigned character = 0; stream.Tell() < text.size();) {
    if (!rapidjson::UTF8<>::Decode(stream, &character)) return false;
  }
  return true;
}

char detect_delimiter(std::string_view head) {
  head.remove_prefix(std::min(head.find_first_not_of(" \r\n"), head.size()));
  std::string outside_quotes;
  bool quoted = false;
  for (const char c : head) {
    if (!quoted && (c == '\n' || c == '\r')) break;
    quoted ^= c == '"';
    if (!quoted) outside_quotes += c;
  }
  for (const char delimiter : {'\t', ';', ','}) {
    if (outside_quotes.find(delimiter) != std::string::npos) return delimiter;
  }
  return kWhitespace;
}

bool Rows::refill() {
  buffer_.erase(0, begin_);
  begin_ = 0;
  const std::size_t held = buffer_.size();
  if (held > kLongestRow) fail("the row is longer than 256 MB; is a quote left open?");
  buffer_.resize(held + std::max<std::size_t>(held, 1 << 16));
  buffer_.resize(held + source_.read(buffer_.data() + held, buffer_.size() - held));
  return buffer_.size() > held;
}

/// Buffers one whole row and returns where it ends, or nothing at the end of the text.
std::optional<std::size_t> Rows::row_end() {
  bool quoted = false;
  // A quote opens a cell only at its start, or straight after a closing quote, as in "".
  bool may_open = true;
  for (std::size_t length = 0;; ++length) {
    if (begin_ + length == buffer_.size() && !refill()) {
      if (quoted) fail("a quote is never closed; the file may be truncated");
      return length == 0 ? std::nullopt : std::optional(length);
    }
    const char c = buffer_[begin_ + length];
    if (quoted) {
      quoted = c != '"';
      next_line_ += static_cast<std::size_t>(c == '\n');
    } else if (c > '"') {
      may_open = c == delimiter_;
    } else if (c == '\n' || c == '\r') {
      return begin_ + length;
    } else {
      quoted = c == '"' && may_open && quotes_;
      may_open = c == delimiter_ || (c == '\t' && delimiter_ == kWhitespace) ||
                 (may_open && (quoted || is_blank(c)));
    }
  }
}

bool Rows::next() {
  for (cells_.clear(); cells_.empty();) {
    line_ = next_line_;
    const std::optional<std::size_t> end = row_end();
    if (!end) return false;
    const char ending = buffer_[*end];
    if (!(after_return_ && ending == '\n' && *end == begin_)) ++next_line_;
    after_return_ = ending == '\r';
    split(buffer_.data() + begin_, buffer_.data() + *end);
    begin_ = std::min(*end + 1, buffer_.size());
  }
  return true;
}

void Rows::split(char* at, char* end) {
  const auto skip_blanks = [&] {
    while (at < end && is_blank(*at) && (*at != delimiter_ || delimiter_ == kWhitespace)) ++at;
  };
  const auto ends_cell = [delimiter = delimiter_](char c) {
    return c == delimiter || (delimiter == kWhitespace && c == '\t');
  };
  skip_blanks();
  if (at == end) return;
  for (;;) {
    if (at < end && *at == '"' && quotes_) {
      at = take_quoted(at, end);
      if (delimiter_ != kWhitespace) skip_blanks();
      if (at < end && !ends_cell(*at)) fail(cells_.size() - 1, "text follows the closing quote");
    } else {
      const char* first = at;
      while (at < end && !ends_cell(*at)) ++at;
      const char* last = at;
      while (last > first && is_blank(last[-1])) --last;
      cells_.emplace_back(first, last);
    }
    if (at == end) return;
    ++at;
    skip_blanks();
    if (at == end && delimiter_ == kWhitespace) return;
  }
}

/// Adds the cell that opens at `at`, unescaped in place, and returns the position after its closing quote.
char* Rows::take_quoted(char* at, const char* end) {
  char* const first = at;
  char* last = first;
  for (++at; at < end; ++at) {
    if (*at == '"') {
      ++at;
      if (at == end || *at != '"') break;
    }
    *last++ = *at;
  }
  cells_.emplace_back(first, last);
  return at;
}

std::string_view Rows::name(std::size_t column, std::string_view kind) const {
  if (cells_[column].empty()) fail(column, fmt::format("the {} has no name", kind));
  if (!is_utf8(cells_[column])) fail(column, "the text is not UTF-8; save the file as CSV UTF-8");
  return cells_[column];
}

std::optional<std::size_t> Rows::find_title(std::initializer_list<std::string_view> titles) const {
  std::optional<std::size_t> found;
  for (const auto matches : {is_title, is_nearly_title}) {
    for (const std::string_view title : titles) {
      for (std::size_t column = 0; column < cells_.size(); ++column) {
        if (!matches(cells_[column], title)) continue;
        if (found) fail(column, fmt::format("the title {} is repeated", quote(title)));
        found = column;
      }
      if (found) return found;
    }
  }
  return found;
}

void Rows::require_width(std::size_t width) const {
  if (cells_.size() == width) return;
  fail(fmt::format("the row has {}, but those above have {}{}", counted(cells_.size(), "cell"), width,
                   cells_.size() < width ? "; it is ragged, or the file is truncated" : ""));
}

void Rows::fail(std::string_view cause) const { source_.fail(fmt::format("line {}", line_), cause); }

void Rows::fail(std::size_t column, std::string_view cause) const {
  source_.fail(place_of(line_, column), cause);
}

}  // namespace allotter::io
