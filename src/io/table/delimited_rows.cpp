#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <map>
#include <optional>
#include <utility>

#include "io/table/row_reader.hpp"

namespace allotter::io {
namespace {

constexpr std::size_t kLongestRow = 256'000'000;
constexpr std::size_t kMostCellsInRow = 10'000'000;
constexpr std::string_view kDelimiters = "\t;,";

bool is_blank(char c) { return c == ' ' || c == '\t'; }

/// The next `wanted`, or else a place within 8 bytes of the end. Cells are too short for memchr to pay.
char* near_next(char* at, const char* end, char wanted) {
  constexpr std::uint64_t kOnes = 0x0101010101010101;
  for (; std::endian::native == std::endian::little && end - at >= 8; at += 8) {
    std::uint64_t word = 0;
    std::memcpy(&word, at, sizeof word);
    word ^= kOnes * static_cast<unsigned char>(wanted);
    if (const std::uint64_t zeros = (word - kOnes) & ~word & (kOnes << 7))
      return at + std::countr_zero(zeros) / 8;
  }
  return at;
}

/// Excel's first line "sep=;".
bool names_delimiter(std::string_view first_cell, std::size_t cells) {
  return cells == 2 && first_cell == "sep=";
}

/// For each of the first lines that is not blank, how often each delimiter stands outside quotes.
std::vector<std::array<std::size_t, 3>> delimiter_counts(std::string_view head) {
  constexpr std::size_t kMostLines = 60;
  std::vector<std::array<std::size_t, 3>> lines;
  bool is_new_line = true;
  bool quoted = false;
  bool may_open = true;
  for (const char c : head) {
    if (quoted) {
      quoted = c != '"';
    } else if (c == '\n' || c == '\r') {
      is_new_line = may_open = true;
      if (lines.size() == kMostLines) break;
    } else if (c != ' ') {
      if (std::exchange(is_new_line, false)) lines.emplace_back();
      const std::size_t kind = kDelimiters.find(c);
      if (kind != std::string_view::npos) ++lines.back().at(kind);
      quoted = c == '"' && may_open;
      may_open = quoted || kind != std::string_view::npos;
    } else {
      may_open = true;
    }
  }
  return lines;
}

class DelimitedRows final : public RowReader {
 public:
  DelimitedRows(Source& source, char delimiter, Quoting quoting)
      : source_(source), delimiter_(delimiter), quotes_(quoting == Quoting::doubled) {}

  bool read(Row& row) override;

 private:
  std::optional<std::size_t> unquoted_row_end();
  std::optional<std::size_t> row_end();
  bool refill();
  void skip_empty_lines();
  void split(char* at, char* end);
  char* take_quoted(char* at, const char* end);
  [[noreturn]] void fail(std::string_view cause) const { source_.fail(source_.place(line_), cause); }

  Source& source_;
  char delimiter_;
  bool quotes_;
  std::string buffer_;
  std::size_t begin_ = 0;
  std::size_t line_ = 0;
  std::size_t next_line_ = 1;
  bool after_return_ = false;
  bool may_have_feeds_ = true;
  std::vector<std::string_view> cells_;
  std::vector<std::size_t> quoted_;
};

bool DelimitedRows::refill() {
  buffer_.erase(0, begin_);
  begin_ = 0;
  const std::size_t held = buffer_.size();
  if (held > kLongestRow) fail("the row is longer than 256 MB; is a quote left open?");
  // One byte past the limit is enough to show that a row ends within it, or does not.
  buffer_.resize(std::min(held + std::max<std::size_t>(held, 1 << 16), kLongestRow + 1));
  buffer_.resize(held + source_.read(buffer_.data() + held, buffer_.size() - held));
  return buffer_.size() > held;
}

/// The quick way, for a row that ends in a line feed and has no quote.
std::optional<std::size_t> DelimitedRows::unquoted_row_end() {
  constexpr std::size_t kLongestQuickRow = std::size_t{1} << 24;
  // A file whose lines end in a lone return would be searched far ahead for every row.
  if (after_return_ || !may_have_feeds_) return std::nullopt;
  const auto held = [&] { return std::string_view(buffer_).substr(begin_); };
  std::size_t feed = held().find('\n');
  while (feed == std::string_view::npos && held().size() < kLongestQuickRow && refill())
    feed = held().find('\n');
  may_have_feeds_ = feed != std::string_view::npos;
  const std::string_view line = held().substr(0, feed);
  if (!may_have_feeds_ || line.find('"') != std::string_view::npos) return std::nullopt;
  return begin_ + std::min(feed, line.find('\r'));
}

/// Buffers one whole row and returns where it ends, or nothing at the end of the text.
std::optional<std::size_t> DelimitedRows::row_end() {
  if (const std::optional<std::size_t> end = unquoted_row_end()) return end;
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

/// Passes the line ends that are buffered, at a fraction of what a row costs.
void DelimitedRows::skip_empty_lines() {
  const char* at = buffer_.c_str() + begin_;
  std::size_t lines = 0;
  bool after_return = after_return_;
  for (; *at == '\n' || *at == '\r'; ++at) {
    lines += static_cast<std::size_t>(*at == '\r' || !after_return);
    after_return = *at == '\r';
  }
  begin_ = at - buffer_.c_str();
  next_line_ += lines;
  after_return_ = after_return;
}

bool DelimitedRows::read(Row& row) {
  const std::size_t expected = next_line_;
  for (cells_.clear(); cells_.empty();) {
    skip_empty_lines();
    line_ = next_line_;
    const std::optional<std::size_t> end = row_end();
    if (!end) return false;
    const char ending = buffer_[*end];
    if (!(after_return_ && ending == '\n' && *end == begin_)) ++next_line_;
    after_return_ = ending == '\r';
    split(buffer_.data() + begin_, buffer_.data() + *end);
    begin_ = std::min(*end + 1, buffer_.size());
    if (line_ == 1 && !cells_.empty() && names_delimiter(cells_[0], cells_.size())) cells_.clear();
  }
  row.cells.swap(cells_);
  row.quoted.swap(quoted_);
  quoted_.clear();
  row.line = line_;
  row.after_gap = line_ > expected;
  return true;
}

void DelimitedRows::split(char* at, char* end) {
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
      if (at < end && !ends_cell(*at))
        source_.fail(source_.place(line_, cells_.size() - 1), "text follows the closing quote");
    } else {
      const char* first = at;
      if (delimiter_ != kWhitespace) at = near_next(at, end, delimiter_);
      while (at < end && !ends_cell(*at)) ++at;
      const char* last = at;
      while (last > first && is_blank(last[-1])) --last;
      cells_.emplace_back(first, last);
    }
    if (at == end) return;
    if (cells_.size() == kMostCellsInRow) fail("the row has more than 10 million cells, which is the limit");
    ++at;
    skip_blanks();
    if (at == end && delimiter_ == kWhitespace) return;
  }
}

/// Adds the cell that opens at `at`, unescaped in place, and returns the position after its closing quote.
char* DelimitedRows::take_quoted(char* at, const char* end) {
  char* const first = at;
  char* last = first;
  for (++at; at < end; ++at) {
    if (*at == '"') {
      ++at;
      if (at == end || *at != '"') break;
    }
    *last++ = *at;
  }
  quoted_.push_back(cells_.size());
  cells_.emplace_back(first, last);
  return at;
}

}  // namespace

char detect_delimiter(std::string_view head) {
  if (head.size() > 5 && head.starts_with("sep=") && (head[5] == '\r' || head[5] == '\n')) return head[4];
  const auto lines = delimiter_counts(head);
  char best = kWhitespace;
  std::size_t best_agreeing = 0;
  for (std::size_t kind = 0; kind < kDelimiters.size() && !lines.empty(); ++kind) {
    std::map<std::size_t, std::size_t> lines_with;
    for (const auto& counts : lines) ++lines_with[counts.at(kind)];
    if (lines[0].at(kind) == 0 && 3 * lines_with[0] > 2 * lines.size()) continue;
    for (const auto& [count, agreeing] : lines_with) {
      if (count == 0 || agreeing <= best_agreeing) continue;
      best = kDelimiters[kind];
      best_agreeing = agreeing;
    }
  }
  return best;
}

std::unique_ptr<RowReader> delimited_rows(Source& source, char delimiter, Quoting quoting) {
  return std::make_unique<DelimitedRows>(source, delimiter, quoting);
}

}  // namespace allotter::io
