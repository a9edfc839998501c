#include "io/workbook/worksheet.hpp"

#include <fmt/format.h>
#include <rapidjson/encodings.h>
#include <rapidjson/stringbuffer.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <set>
#include <utility>

#include "core/base/text.hpp"
#include "io/table/cell.hpp"
#include "io/table/dates.hpp"

namespace allotter::io {
namespace {

/// Excel's own limit is 32,767 characters.
constexpr std::size_t kLongestCell = std::size_t{1} << 18;

/// A row from 1 and a column from 0.
using Address = std::pair<std::size_t, std::size_t>;

/// Such as "AB12".
std::optional<Address> address_of(std::string_view reference) {
  std::size_t column = 0;
  std::size_t at = 0;
  for (; at < std::min<std::size_t>(reference.size(), 3) && reference[at] >= 'A' && reference[at] <= 'Z';
       ++at)
    column = 26 * column + (reference[at] - 'A' + 1);
  const auto row = whole_number(reference.substr(at));
  return row && column > 0 ? std::optional(Address(*row, column - 1)) : std::nullopt;
}

std::string shown_time(double serial, Shown shown, bool counts_from_1904) {
  if (!(serial >= 0 && serial < 3e6)) return "#DATE!";
  if (shown == Shown::duration && serial >= 1) {
    const auto seconds = std::llround(serial * kSecondsADay);
    return fmt::format("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
  }
  // A sum of times that passes midnight is no date in 1900.
  if (shown == Shown::clock && serial < 366) serial -= std::floor(serial);
  // Day 25,569 is the first of 1970, for days past the 29th of February 1900 that Excel believes in.
  const double days = serial < 1 ? serial : serial - 25'569 + (counts_from_1904 ? 1462 : 0);
  const double seconds = std::round(days * kSecondsADay);
  const std::string text = to_string({seconds, serial >= 1}, std::fmod(seconds, 60) != 0);
  return serial >= 1 && std::fmod(seconds, kSecondsADay) == 0 ? text.substr(0, text.find(' ')) : text;
}

constexpr std::size_t kEscapeLength = 7;

/// The UTF-16 unit of an _xHHHH_ at this place.
std::optional<std::size_t> escaped_unit(std::string_view text, std::size_t at) {
  const std::string_view next = text.substr(at, kEscapeLength);
  if (next.size() < kEscapeLength || !next.starts_with("_x") || !next.ends_with('_')) return std::nullopt;
  return whole_number(next.substr(2, 4), 16);
}

/// Such as SUM(B2:B9) or ROUND(AVERAGE(B2:D2),1), with a range in the same sheet.
bool sums_up_range(const std::string& formula) {
  static constexpr std::array kFunctions{"SUM(",    "AVERAGE(", "AVERAGEA(", "MIN(",     "MAX(",
                                         "MEDIAN(", "COUNT(",   "COUNTA(",   "COUNTIF(", "SUBTOTAL(",
                                         "STDEV",   "SMALL(",   "LARGE("};
  return formula.find(':') != std::string::npos && formula.find('!') == std::string::npos &&
         std::ranges::any_of(kFunctions,
                             [&](const char* name) { return formula.find(name) != std::string::npos; });
}

class WorksheetRows final : public RowReader {
 public:
  WorksheetRows(XmlArchive& archive, const std::string& part, const BookFacts& facts, const Source& source)
      : facts_(facts), source_(source) {
    const XmlHandlers handlers{
        [&](const Tag& tag) { open(tag); }, [&](std::string_view name) { close(name); },
        [&](std::string_view piece) { is_in_formula_ ? void(formula_ += piece) : text_.add(piece); }};
    if (!archive.parse(part, handlers, source)) source.fail(printable(part), "is missing from the workbook");
    if (facts.wants_calculation && first_formula_ && !has_result_) fail_uncalculated(*first_formula_);
    if (std::uint64_t{rows_} * width_ > 1'000'000 + std::uint64_t{1000} * cells_.size()) {
      source.fail(
          source.place(last_.first, width_ - 1),
          "the sheet reaches this far, but under one cell in a thousand is filled; clear the stray ones");
    }
    if (!hidden_.empty())
      source.note(fmt::format(
          "what is hidden counts like the rest: {}; `ignore` leaves out a row or column by its name",
          in_words(hidden_, 3)));
  }

  bool read(Row& row) override {
    if (next_ == cells_.size()) return false;
    row.line = cells_[next_].row;
    row.after_gap = next_ > 0 && cells_[next_ - 1].row + 1 < row.line;
    row.cells.assign(width_, "");
    row.is_typed.assign(width_, false);
    row.summaries.clear();
    for (; next_ < cells_.size() && cells_[next_].row == row.line; ++next_) {
      const Stored& cell = cells_[next_];
      row.cells[cell.column] = text_of(cell);
      row.is_typed[cell.column] = cell.is_typed;
      if (cell.is_summary) row.summaries.push_back(cell.column);
    }
    return true;
  }

 private:
  struct Stored {
    /// In the texts, or among the shared strings.
    std::uint32_t begin;
    std::uint32_t size;
    std::uint32_t row;
    std::uint16_t column;
    bool is_typed : 1;
    bool is_shared : 1;
    bool is_summary : 1;
  };

  void open(const Tag& tag) {
    text_.open(tag.name == "v" ? "t" : tag.name);
    if (tag.name == "c") {
      at_ = tag["r"].empty() ? Address(at_.first, next_column_) : address_of(tag["r"]).value_or(Address());
      next_column_ = at_.second + 1;
      type_ = tag["t"];
      style_ = whole_number(tag["s"]).value_or(0);
      is_formula_ = has_value_ = is_summary_ = false;
      text_.take();
    } else if (tag.name == "row") {
      at_.first = whole_number(tag["r"]).value_or(at_.first + 1);
      next_column_ = 0;
      is_row_hidden_ = tag["hidden"] == "1" || tag["hidden"] == "true";
    } else if (tag.name == "col" && (tag["hidden"] == "1" || tag["hidden"] == "true")) {
      const std::size_t last = std::min(whole_number(tag["max"]).value_or(0), kMostSheetColumns);
      for (std::size_t column = whole_number(tag["min"]).value_or(1); column > 0 && column <= last; ++column)
        hidden_columns_[column - 1] = true;
    } else if (tag.name == "f") {
      is_formula_ = is_in_formula_ = true;
      formula_.clear();
      shared_formula_ = tag["si"];
    } else if (tag.name == "v") {
      has_value_ = true;
    } else if (tag.name == "mergeCell") {
      refuse_merged_value(tag["ref"]);
    }
  }

  void close(std::string_view name) {
    text_.close(name == "v" ? "t" : name);
    if (std::exchange(is_in_formula_, false)) {
      // Only the first cell of a shared formula holds its text.
      is_summary_ = formula_.empty() ? shared_summaries_.contains(shared_formula_) : sums_up_range(formula_);
      if (is_summary_ && !shared_formula_.empty()) shared_summaries_.insert(shared_formula_);
    }
    if (name != "c") return;
    const std::string text = text_.take();
    if (is_formula_ && text.empty() && !(has_value_ && type_ == "str")) fail_uncalculated(at_);
    if (is_formula_ && !first_formula_) first_formula_ = at_;
    has_result_ = has_result_ || (is_formula_ && text != "0");
    if (text.empty()) return;
    if (at_.first == 0 || at_.first > kMostSheetRows || at_.second >= kMostSheetColumns || at_ <= last_)
      source_.fail(source_.place(at_.first), "a cell is out of order, or outside a sheet's limits");
    if (type_ == "s") {
      const std::size_t index = whole_number(text).value_or(facts_.strings.size());
      if (index >= facts_.strings.size()) fail(at_, "it refers to a string that the workbook lacks");
      keep(index, facts_.strings[index].size(), false, true);
    } else if (type_.empty() || type_ == "n") {
      keep_number(text);
    } else if (type_ == "b") {
      keep_boolean(text);
    } else {
      keep_text(text, type_ == "e");
    }
  }

  /// Excel writes 0 and 1, and XML Schema also allows the words.
  void keep_boolean(const std::string& text) {
    const std::vector<std::string> words = words_of(lower_case(text));
    const std::string word = words.size() == 1 ? words[0] : "";
    const Cell cell = parse_cell(word);
    if (word != "true" && word != "false" && !cell.is_number())
      fail(at_, quote(text) + " is marked as true or false, but is neither");
    keep_text(word == "true" || (cell.is_number() && cell.real != 0) ? "TRUE" : "FALSE", false);
  }

  void keep_number(const std::string& text) {
    const Cell cell = parse_cell(text);
    const auto [shown, digits] = style_ < facts_.styles.size() ? facts_.styles[style_] : Style();
    if (cell.is_number() && shown != Shown::number) {
      keep_text(shown_time(cell.real, shown, facts_.counts_from_1904), false);
    } else if (cell.kind == Cell::Kind::integer && cell.integer >= 0 && text.size() < digits) {
      keep_text(fmt::format("{:0{}}", cell.integer, digits), true);
      source_.add_alias(text, fmt::format("{:0{}}", cell.integer, digits));
    } else {
      // Excel stores 1.1 as 1.1000000000000001, which would make a poor name.
      keep_text(cell.kind == Cell::Kind::real && text.size() > 16 ? fmt::format("{}", cell.real) : text,
                true);
    }
  }

  void keep_text(const std::string& text, bool is_typed) {
    if (texts_.size() + text.size() > UINT32_MAX) fail(at_, "the sheet holds more than 4 GiB of text");
    keep(texts_.size(), text.size(), is_typed, false);
    texts_ += text;
  }

  void keep(std::size_t begin, std::size_t size, bool is_typed, bool is_shared) {
    if (size > kLongestCell) fail(at_, "the text is longer than a cell can hold");
    // One shared string in many cells could otherwise unpack without limit.
    shown_bytes_ += size;
    if (shown_bytes_ > (std::uint64_t{64} << 20) + std::uint64_t{1000} * cells_.size())
      fail(at_, "the cells average more than 1,000 bytes, which is the limit");
    if (size == 0) return;
    if (std::exchange(is_row_hidden_, false)) hidden_.push_back(source_.place(at_.first));
    if (hidden_columns_[at_.second]) hidden_.push_back(source_.column_place(at_.second));
    hidden_columns_[at_.second] = false;
    rows_ += static_cast<std::size_t>(at_.first != last_.first);
    width_ = std::max(width_, at_.second + 1);
    last_ = at_;
    cells_.push_back({static_cast<std::uint32_t>(begin), static_cast<std::uint32_t>(size),
                      static_cast<std::uint32_t>(at_.first), static_cast<std::uint16_t>(at_.second), is_typed,
                      is_shared, is_summary_});
  }

  [[nodiscard]] std::string_view text_of(const Stored& cell) const {
    return cell.is_shared ? facts_.strings[cell.begin]
                          : std::string_view(texts_).substr(cell.begin, cell.size);
  }

  /// The other cells of the range are empty, and would be read as forbidden pairs or as defaults.
  /// A date that is alone in its row is a title.
  void refuse_merged_value(std::string_view range) const {
    const auto address = [](const Stored& cell) { return Address(cell.row, cell.column); };
    const Address first = address_of(range.substr(0, range.find(':'))).value_or(Address());
    const auto cell = std::ranges::lower_bound(cells_, first, {}, address);
    if (cell == cells_.end() || address(*cell) != first || range.find(':') == std::string_view::npos) return;
    const std::string_view text = text_of(*cell);
    const bool is_value = text == "TRUE" || text == "FALSE" ||
                          text.find_first_not_of("0123456789.,:%- ") == std::string_view::npos;
    const bool is_alone = std::ranges::equal_range(cells_, cell->row, {}, &Stored::row).size() == 1;
    if (cell->is_typed || (is_value && !is_alone && text.find_first_not_of("- ") != std::string_view::npos))
      fail(first, fmt::format("this value is merged over {}; give each cell its own", printable(range)));
  }

  [[noreturn]] void fail_uncalculated(Address address) const {
    fail(address,
         "the formula has no stored result; open the workbook in a spreadsheet program, recalculate and save "
         "it");
  }

  [[noreturn]] void fail(Address address, std::string_view cause) const {
    source_.fail(source_.place(address.first, address.second), cause);
  }

  const BookFacts& facts_;
  const Source& source_;
  std::vector<Stored> cells_;
  std::string texts_;
  std::uint64_t shown_bytes_ = 0;
  std::size_t rows_ = 0;
  std::size_t width_ = 0;
  std::size_t next_ = 0;
  Address last_;
  std::optional<Address> first_formula_;
  /// Some writers store 0 for each formula that they cannot calculate.
  bool has_result_ = false;

  Address at_;
  std::size_t next_column_ = 0;
  std::string type_;
  std::size_t style_ = 0;
  bool is_formula_ = false;
  bool has_value_ = false;
  RichText text_;
  std::string formula_;
  std::string shared_formula_;
  std::set<std::string> shared_summaries_;
  bool is_in_formula_ = false;
  bool is_summary_ = false;
  bool is_row_hidden_ = false;
  std::vector<bool> hidden_columns_ = std::vector<bool>(kMostSheetColumns);
  /// The places of the hidden rows and columns that hold something.
  std::vector<std::string> hidden_;
};

}  // namespace

std::optional<std::size_t> whole_number(std::string_view text, int base) {
  std::size_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number, base);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(number) : std::nullopt;
}

void RichText::open(std::string_view tag) {
  in_text_ = tag == "t";
  in_reading_ = in_reading_ || tag == "rPh";
}

void RichText::close(std::string_view tag) {
  in_text_ = false;
  in_reading_ = in_reading_ && tag != "rPh";
}

void RichText::add(std::string_view piece) {
  if (in_text_ && !in_reading_) text_ += piece;
}

std::string RichText::take() { return without_sheet_escapes(std::exchange(text_, {})); }

std::string without_sheet_escapes(std::string text) {
  if (text.find("_x") == std::string::npos) return text;
  const auto is_high = [](std::optional<std::size_t> unit) { return unit >= 0xd800 && unit < 0xdc00; };
  const auto is_low = [](std::optional<std::size_t> unit) { return unit >= 0xdc00 && unit < 0xe000; };
  rapidjson::StringBuffer plain;
  for (std::size_t at = 0; at < text.size();) {
    const auto unit = escaped_unit(text, at);
    const auto second = is_high(unit) ? escaped_unit(text, at + kEscapeLength) : std::nullopt;
    if (is_low(second)) {
      rapidjson::UTF8<>::Encode(
          plain, static_cast<unsigned>(0x10000 + ((*unit - 0xd800) << 10) + (*second - 0xdc00)));
      at += 2 * kEscapeLength;
    } else if (unit && !is_high(unit) && !is_low(unit)) {
      rapidjson::UTF8<>::Encode(plain, static_cast<unsigned>(*unit));
      at += kEscapeLength;
    } else {
      plain.Put(text[at++]);
    }
  }
  return {plain.GetString(), plain.GetSize()};
}

std::unique_ptr<RowReader> worksheet_rows(XmlArchive& archive, const std::string& part,
                                          const BookFacts& facts, const Source& source) {
  return std::make_unique<WorksheetRows>(archive, part, facts, source);
}

}  // namespace allotter::io
