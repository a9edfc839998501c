#include "io/bytes/source.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "allotter/error.hpp"
#include "core/base/text.hpp"
#include "io/bytes/encoding.hpp"
#include "io/bytes/zip_file.hpp"

namespace allotter::io {
namespace {

/// Without a byte order mark, UTF-16 shows by the zero in one byte of each comma, digit and line end.
std::optional<std::string> two_byte_encoding(std::string_view head) {
  std::array<std::size_t, 2> zeros{};
  for (std::size_t at = 0; at < head.size(); ++at)
    zeros.at(at % 2) += static_cast<std::size_t>(head[at] == 0);
  if (std::ranges::max(zeros) < head.size() / 8 || std::ranges::max(zeros) <= 4 * std::ranges::min(zeros))
    return std::nullopt;
  return zeros[0] > zeros[1] ? "UTF-16BE" : "UTF-16LE";
}

std::string column_letters(std::size_t column) {
  const auto letter = static_cast<char>('A' + column % 26);
  return (column < 26 ? "" : column_letters(column / 26 - 1)) + letter;
}

}  // namespace

Source::Source(const std::string& path, ReadOptions options)
    : name_(path == "-" ? "standard input" : path), options_(std::move(options)) {
  std::error_code ignored;
  const std::size_t mark = lower_case(path).find(".xlsx#");
  if (mark != std::string::npos && !std::filesystem::exists(path, ignored)) {
    options_.sheet = path.substr(mark + 6);
    name_.resize(mark + 5);
  }
  if (path == "-" || !std::filesystem::is_directory(name_, ignored))
    bytes_ = file_bytes(path == "-" ? path : name_, name_, options_);
  begin();
}

Source::Source(std::string name, std::string content, ReadOptions options)
    : name_(std::move(name)), options_(std::move(options)), bytes_(joined_bytes(std::move(content))) {
  begin();
}

Source::Source(std::string name, Held value, ReadOptions options)
    : name_(std::move(name)), options_(std::move(options)), held_(std::move(value)) {
  if (const auto* labelled = held<Labelled>()) held_ = labels_.emplace(*labelled).table;
  options_.encoding = "utf-8";
  options_.decimal = options_.decimal.value_or("point");
  if (held<Folder>() == nullptr)
    bytes_ = joined_bytes(held<std::string>() != nullptr ? *held<std::string>() : "");
}

Source::Source(Source& book, const std::string& sheet)
    : name_(book.name_), options_(book.options_), bytes_(joined_bytes("")) {
  book.workbook();
  workbook_ = book.workbook_;
  options_.sheet = sheet;
}

Source::~Source() = default;

void Source::begin() {
  if (is_folder()) return;
  if (peek(2) == "\x1f\x8b") {
    bytes_ = gunzipped_bytes(rest(), name_, options_.run);
  } else {
    size_ = bytes_->size();
  }
  // The second is how a zip file with no entries begins.
  if (peek(4) == "PK\3\4" || peek(4) == "PK\5\6") unzip();
}

void Source::unzip() {
  const ZipFile zip(peek_all());
  if (zip.is_damaged() && extension() == ".zip") fail("", "the zip file is damaged or truncated");
  if (zip.is_damaged() || zip.is_document()) return;
  const ZipFile::Entry table = zip.only_table(*this);
  unzipped_name_ = table.name;
  size_.reset();
  bytes_ = unzipped_bytes(std::exchange(peeked_, {}), table, *this);
}

std::string Source::extension() const {
  std::filesystem::path path = lower_case(unzipped_name_.empty() ? name_ : unzipped_name_);
  if (path.extension() == ".gz") path = path.stem();
  return path.extension().string();
}

bool Source::is_workbook() { return workbook_ || (!is_text_ && peek(4) == "PK\3\4"); }

std::string Source::place(std::size_t line, std::optional<std::size_t> column) const {
  if (labels_ && line <= 1) return column ? labels_->column(*column) : "the header";
  if (labels_) return labels_->row(line - 2) + (column ? ", " + labels_->column(*column) : "");
  if (!sheet_)
    return column ? fmt::format("line {}, column {}", line, *column + 1) : fmt::format("line {}", line);
  return fmt::format("sheet {}, {}{}", quote(*sheet_), column ? "cell " + column_letters(*column) : "row ",
                     line);
}

void Source::fail(std::string_view place, std::string_view cause) const {
  throw InputError(fmt::format("{}: {}{}{}", name_, place, place.empty() ? "" : ": ", cause));
}

std::string Source::column_place(std::size_t column) const {
  if (labels_) return labels_->column(column);
  return sheet_ ? fmt::format("sheet {}, column {}", quote(*sheet_), column_letters(column))
                : fmt::format("column {}", column + 1);
}

void Source::doubt(Doubt doubt) const {
  std::vector<Doubt>& doubts = understanding().doubts;
  if (std::ranges::count(doubts, doubt) == 0) doubts.push_back(std::move(doubt));
}

void Source::assign(std::string_view place, std::string_view title, std::string_view role) const {
  if (understanding().wants_roles)
    understanding().roles.push_back({name_, std::string(place), std::string(title), std::string(role)});
}

void Source::add_alias(std::string_view alias, const std::string& name) const {
  if (alias.empty() || alias == name) return;
  const auto [entry, is_new] = understanding().aliases.emplace(alias, name);
  if (entry->second != name) entry->second.clear();
}

void Source::poll_run() const {
  if (options_.run != nullptr && options_.run->should_stop()) throw ReadingStopped();
}

Bytes& Source::bytes() {
  if (is_folder()) fail("", "is a folder, not a file");
  return *bytes_;
}

std::unique_ptr<Bytes> Source::rest() { return joined_bytes(std::exchange(peeked_, {}), std::move(bytes_)); }

std::string_view Source::peek(std::size_t count) {
  if (const std::size_t held = peeked_.size(); held < count) {
    peeked_.resize(count);
    peeked_.resize(held + bytes().read(peeked_.data() + held, count - held));
  }
  return std::string_view(peeked_).substr(0, count);
}

std::string_view Source::peek_all() {
  std::size_t size = std::max({peeked_.size(), size_.value_or(0), std::size_t{4096}}) + 1;
  while (peek(size).size() == size) size *= 2;
  return peeked_;
}

std::size_t Source::read(char* into, std::size_t count) {
  const std::size_t held = peeked_.copy(into, count);
  peeked_.erase(0, held);
  return held + bytes().read(into + held, count - held);
}

void Source::start_text() {
  if (is_workbook()) fail("", "is a workbook or a zip file, which this format cannot be");
  if (std::exchange(is_text_, true)) return;
  if (options_.sheet) fail("", "is not a workbook, so it has no sheet " + quote(*options_.sheet));
  const std::string_view head = peek(1024);
  if (head.starts_with("\xd0\xcf\x11\xe0"))
    fail("", "is an old .xls workbook, or has a password; save it as .xlsx with none");
  std::optional<std::string> encoding = options_.encoding;
  if (head.starts_with("\xef\xbb\xbf")) {
    peeked_.erase(0, 3);
    return;
  }
  if (head.starts_with("\xff\xfe") || head.starts_with("\xfe\xff")) {
    encoding = head.starts_with(std::string_view("\xff\xfe\0\0", 4)) ? "UTF-32" : "UTF-16";
  } else if (const std::size_t first = head.find_first_not_of(" \t\r\n");
             head.find('\0') != std::string_view::npos) {
    if (!encoding) encoding = two_byte_encoding(head);
    if (!encoding) fail("", "is not text, or its encoding must be named with `encoding`");
  } else if (first != std::string_view::npos && head[first] == '{') {
    // JSON is UTF-8 by its standard.
    return;
  }
  bytes_ = decoded_bytes(rest(), encoding, *this);
}

void require_format(const std::string& format, const std::vector<std::string>& formats) {
  if (std::ranges::count(formats, format) > 0) return;
  throw InputError(fmt::format("unknown format {}; the formats are {}{}", quote(format), in_words(formats),
                               did_you_mean(format, formats)));
}

}  // namespace allotter::io
