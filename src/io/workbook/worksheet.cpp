#include "io/workbook/worksheet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <utility>

#include "core/base/text.hpp"
#include "io/table/cell.hpp"
#include "io/workbook/sheet_cells.hpp"
#include "io/workbook/sheet_text.hpp"

namespace allotter::io {
namespace {

/// Excel's own limit is 32,767 characters.
constexpr std::size_t kLongestCell = std::size_t{1} << 18;
constexpr std::string_view kNoHours = "00:";
constexpr std::string_view kNoSeconds = ":00";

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

/// Such as SUM(B2:B9) or ROUND(AVERAGE(B2:D2),1), with a range in the same sheet.
bool sums_up_range(const std::string& formula) {
  static constexpr std::array kFunctions{"SUM(",    "AVERAGE(", "AVERAGEA(", "MIN(",     "MAX(",
                                         "MEDIAN(", "COUNT(",   "COUNTA(",   "COUNTIF(", "SUBTOTAL(",
                                         "STDEV",   "SMALL(",   "LARGE("};
  return formula.find(':') != std::string::npos && formula.find('!') == std::string::npos &&
         std::ranges::any_of(kFunctions,
                             [&](const char* name) { return formula.find(name) != std::string::npos; });
}

/// The shortest text of a stored number. Excel stores 1.1 as 1.1000000000000001, and Google Sheets 1 as 1.0
/// and 20231234 as 2.0231234E7, which would make poor names.
std::string shortest_text(const std::string& stored, const Cell& cell) {
  const bool may_shorten =
      cell.kind == Cell::Kind::real && (stored.size() > 16 || stored.back() == '0' ||
                                        std::ranges::any_of(stored, [](char c) { return c > '9'; }));
  return may_shorten ? fmt::format("{}", cell.real + 0.0) : stored;
}

/// Such as 1.10 for 1.1 and two decimals.
std::string with_decimals(std::string text, std::size_t decimals) {
  if (text.find('e') != std::string::npos) return text;
  if (text.find('.') == std::string::npos) text += '.';
  text.resize(std::max(text.size(), text.find('.') + 1 + decimals), '0');
  return text;
}

class SheetParser {
 public:
  SheetParser(const BookFacts& facts, const Source& source)
      : facts_(facts), source_(source), sheet_{facts.strings} {}

  SheetCells parse(XmlArchive& archive, const std::string& part, bool has_bare_laps) && {
    const XmlHandlers handlers{
        [&](const Tag& tag) { open(tag); }, [&](std::string_view name) { close(name); },
        [&](std::string_view piece) { is_in_formula_ ? void(formula_ += piece) : text_.add(piece); }};
    if (!archive.parse(part, handlers, source_))
      source_.fail(printable(part), "is missing from the workbook");
    end_row();
    if (facts_.wants_calculation && first_formula_ && !has_result_) fail_uncalculated(*first_formula_);
    if (std::uint64_t{sheet_.width} * sheet_.outline_levels.size() >
        1'000'000 + std::uint64_t{1000} * sheet_.cells.size()) {
      source_.fail(
          source_.place(last_.first, sheet_.width - 1),
          "the sheet reaches this far, but under one cell in a thousand is filled; clear the stray ones");
    }
    note_places(hidden_, "hidden");
    note_places(struck_, "struck out");
    if (has_bare_laps && !has_other_times_) drop_hours_of_laps();
    if (has_seconds_) add_seconds_to_times();
    return std::move(sheet_);
  }

 private:
  using Stored = SheetCells::Stored;

  void open(const Tag& tag) {
    text_.open(tag);
    if (tag.name == "c") {
      const std::string_view reference = tag["r"];
      at_ = reference.empty() ? Address(at_.first, next_column_) : address_of(reference).value_or(Address());
      next_column_ = at_.second + 1;
      type_ = tag["t"];
      const std::size_t style = whole_number(tag["s"]).value_or(0);
      style_ = style < facts_.styles.size() ? &facts_.styles[style] : &plain_style_;
      is_formula_ = has_value_ = is_summary_ = false;
      text_.take();
    } else if (tag.name == "row") {
      at_.first = whole_number(tag["r"]).value_or(at_.first + 1);
      next_column_ = 0;
      is_row_hidden_ = tag.is_true("hidden");
      outline_level_ = static_cast<std::uint8_t>(
          std::min<std::size_t>(whole_number(tag["outlineLevel"]).value_or(0), UINT8_MAX));
    } else if (tag.name == "col" && tag.is_true("hidden")) {
      const std::size_t last = std::min(whole_number(tag["max"]).value_or(0), kMostSheetColumns);
      const std::size_t first = whole_number(tag["min"]).value_or(1);
      if (first > 0 && first <= last)
        std::fill_n(hidden_columns_.begin() + static_cast<std::ptrdiff_t>(first - 1), last + 1 - first, true);
    } else if (tag.name == "f") {
      is_formula_ = is_in_formula_ = true;
      formula_.clear();
      shared_formula_ = tag["si"];
    } else if (tag.name == "v") {
      has_value_ = true;
    } else if (tag.name == "mergeCell") {
      add_merge(tag["ref"]);
    }
  }

  void close(std::string_view name) {
    text_.close(name);
    if (std::exchange(is_in_formula_, false)) {
      // Only the first cell of a shared formula holds its text.
      is_summary_ = formula_.empty() ? shared_summaries_.contains(shared_formula_) : sums_up_range(formula_);
      if (is_summary_ && !shared_formula_.empty()) shared_summaries_.insert(shared_formula_);
    }
    if (name != "c") return;
    is_struck_ = style_->is_struck || text_.is_struck();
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
      is_struck_ = is_struck_ || facts_.is_string_struck[index];
      keep(index, facts_.strings[index].size(), false, true);
    } else if (type_.empty() || type_ == "n") {
      keep_number(text);
    } else if (type_ == "b") {
      keep_boolean(text);
    } else if (const auto serial =
                   type_ == "d" ? serial_of_iso(text, facts_.counts_from_1904) : std::nullopt) {
      keep_time(*serial, style_->format.shown == Shown::number ? NumberFormat{Shown::date} : style_->format);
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

  void keep_number(const std::string& stored) {
    const Cell cell = parse_cell(stored);
    const NumberFormat& format = style_->format;
    if (!cell.is_number()) return keep_text(stored, true);
    if (format.shown != Shown::number) return keep_time(cell.real, format);
    const std::string plain = shortest_text(stored, cell);
    if (!format.unit.empty()) return keep_text(plain + ' ' + format.unit, true);
    const bool is_whole = cell.real == std::floor(cell.real);
    if (is_whole && cell.real >= 0 && plain.size() < format.digits && plain.find('e') == std::string::npos) {
      const std::string padded = std::string(format.digits - plain.size(), '0') + plain;
      source_.add_alias(plain, padded);
      return keep_text(padded, true);
    }
    if (is_whole && stored != plain) add_spelling(stored, plain);
    if (format.decimals == 0) return keep_text(plain, true);
    // A code that shows as 1.10 is not the code 1.1. A whole number stays one, for the readers that need
    // that.
    const std::string shown = with_decimals(plain, format.decimals);
    keep_text(is_whole ? plain : shown, true);
    if (shown.size() == plain.size()) return;
    add_spelling(shown, plain);
    if (!is_whole) add_spelling(plain, shown);
  }

  /// Another table may spell a name in the other way. A sheet with very many such numbers holds values.
  void add_spelling(const std::string& other, const std::string& name) {
    constexpr std::size_t kMostSpellings = 4000;
    if (++spellings_ <= kMostSpellings) source_.add_alias(other, name);
  }

  void keep_time(double serial, const NumberFormat& format) {
    const std::string text = shown_time(serial, format, facts_.counts_from_1904);
    keep_text(text, false);
    sheet_.cells.back().is_lap = format.is_lap && text.starts_with(kNoHours);
    has_other_times_ = has_other_times_ || (format.shown != Shown::date && !sheet_.cells.back().is_lap);
    if (text.find('-') != std::string::npos) return;
    const auto colons = std::ranges::count(text, ':');
    has_seconds_ = has_seconds_ || colons == 2;
    sheet_.cells.back().may_add_seconds = colons == 1;
    if (colons == 1) sheet_.texts += kNoSeconds;
  }

  /// Beside 01:02:03, a reader would take 01:30 for minutes and seconds.
  void add_seconds_to_times() {
    for (Stored& cell : sheet_.cells) {
      if (!cell.may_add_seconds) continue;
      const std::string shorter(sheet_.text_of(cell));
      cell.size += kNoSeconds.size();
      add_spelling(shorter, std::string(sheet_.text_of(cell)));
    }
  }

  void drop_hours_of_laps() {
    for (Stored& cell : sheet_.cells) {
      if (!cell.is_lap) continue;
      cell.begin += kNoHours.size();
      cell.size -= kNoHours.size();
    }
  }

  void keep_text(const std::string& text, bool is_typed) {
    if (std::uint64_t{sheet_.texts.size()} + text.size() > UINT32_MAX)
      fail(at_, "the sheet holds more than 4 GiB of text");
    keep(sheet_.texts.size(), text.size(), is_typed, false);
    sheet_.texts += text;
  }

  void keep(std::size_t begin, std::size_t size, bool is_typed, bool is_shared) {
    if (size > kLongestCell) fail(at_, "the text is longer than a cell can hold");
    sheet_.count_shown(size, at_, source_);
    if (size == 0) return;
    if (at_.first != last_.first) {
      end_row();
      sheet_.outline_levels.push_back(outline_level_);
    }
    if (std::exchange(is_row_hidden_, false)) hidden_.push_back(source_.place(at_.first));
    if (hidden_columns_[at_.second]) hidden_.push_back(source_.column_place(at_.second));
    hidden_columns_[at_.second] = false;
    if (is_struck_ && !first_struck_) first_struck_ = at_.second;
    is_row_struck_ = is_row_struck_ && is_struck_;
    sheet_.width = std::max(sheet_.width, at_.second + 1);
    last_ = at_;
    sheet_.cells.push_back({static_cast<std::uint32_t>(begin), static_cast<std::uint32_t>(size),
                            static_cast<std::uint32_t>(at_.first), static_cast<std::uint16_t>(at_.second),
                            style_->indent, is_typed, is_shared, is_summary_, false, false});
  }

  /// A row that is struck out only in part is known by the first such cell.
  void end_row() {
    if (first_struck_)
      struck_.push_back(source_.place(last_.first, is_row_struck_ ? std::nullopt : first_struck_));
    first_struck_.reset();
    is_row_struck_ = true;
  }

  void note_places(const std::vector<std::string>& places, std::string_view state) const {
    if (places.empty()) return;
    source_.note(
        fmt::format("what is {} counts like the rest: {}; `ignore` leaves out a row or column by its name",
                    state, in_words(places, 3)));
  }

  /// A merged value is refused, since it may be meant for each cell or for all together. A date that is alone
  /// in its row is a title.
  void add_merge(std::string_view range) {
    const std::vector<Stored>& cells = sheet_.cells;
    const auto address = [](const Stored& cell) { return Address(cell.row, cell.column); };
    const std::size_t colon = range.find(':');
    const Address first = address_of(range.substr(0, colon)).value_or(Address());
    const auto cell = std::ranges::lower_bound(cells, first, {}, address);
    if (cell == cells.end() || address(*cell) != first || colon == std::string_view::npos) return;
    const std::string_view text = sheet_.text_of(*cell);
    source_.poll_now_and_then(text.size());
    const bool is_value = text == "TRUE" || text == "FALSE" ||
                          text.find_first_not_of("0123456789.,:%- ") == std::string_view::npos;
    const bool is_alone = std::ranges::equal_range(cells, cell->row, {}, &Stored::row).size() == 1;
    if (cell->is_typed || (is_value && !is_alone && text.find_first_not_of("- ") != std::string_view::npos))
      fail(first, fmt::format("this value is merged over {}; give each cell its own", printable(range)));
    const Address last = address_of(range.substr(colon + 1)).value_or(first);
    if (last.first >= first.first && last.second >= first.second)
      sheet_.merges.push_back({static_cast<std::size_t>(cell - cells.begin()), last});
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
  const Style plain_style_;
  SheetCells sheet_;
  Address last_;
  std::optional<Address> first_formula_;
  /// Some writers store 0 for each formula that they cannot calculate.
  bool has_result_ = false;
  /// Some time is no lap under an hour.
  bool has_other_times_ = false;
  /// Some time with no date has seconds.
  bool has_seconds_ = false;
  std::size_t spellings_ = 0;

  Address at_;
  std::size_t next_column_ = 0;
  std::string type_;
  const Style* style_ = &plain_style_;
  bool is_formula_ = false;
  bool has_value_ = false;
  RichText text_;
  std::string formula_;
  std::string shared_formula_;
  std::set<std::string> shared_summaries_;
  bool is_in_formula_ = false;
  bool is_summary_ = false;
  bool is_struck_ = false;
  std::uint8_t outline_level_ = 0;
  bool is_row_hidden_ = false;
  bool is_row_struck_ = true;
  std::optional<std::size_t> first_struck_;
  std::vector<bool> hidden_columns_ = std::vector<bool>(kMostSheetColumns);
  /// The places of the hidden rows and columns that hold something.
  std::vector<std::string> hidden_;
  std::vector<std::string> struck_;
};

}  // namespace

std::unique_ptr<RowReader> worksheet_rows(XmlArchive& archive, const std::string& part,
                                          const BookFacts& facts, const Source& source, bool has_bare_laps) {
  return rows_of_cells(SheetParser(facts, source).parse(archive, part, has_bare_laps), source);
}

}  // namespace allotter::io
