#include "app/pairs/sheet/value_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/table/cell_checks.hpp"
#include "io/table/words.hpp"

namespace allotter::app {
namespace {

constexpr Cell kForbiddenCell{Cell::Kind::forbidden, kInfinity};

constexpr Cell whole_cell(Index number) { return {Cell::Kind::integer, static_cast<double>(number), number}; }

/// Of the two readings of a time such as 58:10, whether minutes and seconds come closer to the times of three
/// parts.
bool short_times_are_minutes(const Profile& all) {
  if (all.long_times == 0 || all.long_times == all.times) return false;
  const double short_mean = all.time_sums[0] / static_cast<double>(all.times - all.long_times);
  const double long_mean = all.time_sums[1] / static_cast<double>(all.long_times);
  return all.laps > 0 || short_mean > std::sqrt(60) * long_mean;
}

}  // namespace

Notation notation_of(const Profile& values) {
  using enum Notation::Kind;
  return {values.laps > 0 || (values.times > 0 && values.times >= values.numbers) ? times
          : values.numbers == 0 && values.ticks + values.given > 0                ? marks
                                                                                  : numbers,
          values};
}

void refuse_words(const Source& source, const std::string& place, const std::vector<std::string>& words) {
  constexpr std::size_t kMostWords = 8;
  std::vector<std::string> quoted;
  std::string example;
  for (const std::string& word : words) {
    quoted.push_back(quote(word));
    if (quoted.size() <= kMostWords)
      example += fmt::format("{}{}=?", example.empty() ? "" : ",", printable(clipped(word, 40)));
  }
  source.fail(
      place,
      fmt::format("the cells hold words, so say what {} {} worth: give `values={}`, with a number or x "
                  "for each ?. `ignore` leaves out a column",
                  in_words(quoted, kMostWords), words.size() > 1 ? "are" : "is", example));
}

std::string why_no_value(std::string_view text, const Cell& cell) {
  const bool is_word = Rows::kind_of(text) == Cell::Kind::word;
  if (is_word && parse_quantity(text)) return quote(text) + " is not in the unit of the cells above it";
  return why_not_data(text, cell) + (is_word ? "; `values=WORD=NUMBER` gives a word a worth" : "");
}

ValueReader::ValueReader(const Rows& rows, const Notation& notation)
    : rows_(rows),
      kind_(notation.kind),
      unit_(notation.sample.unit),
      is_x_a_tick_(kind_ == Notation::Kind::marks && rows.source().understanding().keep.has("x")),
      has_one_unit_(kind_ == Notation::Kind::times
                        ? notation.sample.laps > 0 && notation.sample.long_times == 0
                        : kind_ == Notation::Kind::numbers && !notation.sample.has_mixed_units),
      // A workbook's times are spelled so that they agree.
      are_short_times_minutes_(!rows.source().is_workbook() && short_times_are_minutes(notation.sample)),
      has_compared_times_(
          rows.source().is_workbook() ||
          (notation.sample.long_times > 0 && notation.sample.long_times < notation.sample.times)),
      takes_numbers_as_written_(has_one_unit_ && rows.source().understanding().values.empty()) {
  const Source& source = rows.source();
  if (kind_ == Notation::Kind::marks && notation.sample.given == 0)
    source.note(
        "the cells say only yes or no, so a pair with a yes has the value 1, and any other is forbidden");
  if (kind_ == Notation::Kind::marks && notation.sample.given > 0 && notation.sample.ticks > 0)
    source.note("a pair with a yes has the value 1, since `values` gives it none");
  if (kind_ == Notation::Kind::times)
    source.note("a time such as 1:30 was read as 90, so for hours and minutes the values are minutes");
  if (unit_) source.note(fmt::format("the values are in {}", unit_->name));
}

Cell ValueReader::meaning_of(const Row& row, std::size_t column) {
  const std::string_view text = row.cells[column];
  if (kind_ == Notation::Kind::marks && is_mark(text, "yes mark")) return whole_cell(1);
  if (kind_ == Notation::Kind::numbers) {
    const auto rank = rank_in_cell(text);
    has_met_ranks_ = has_met_ranks_ || rank;
    if (const auto number = rank ? rank : scale_point(text)) return whole_cell(*number);
    // The amount is read as a cell of its own, in the table's style of numbers.
    Row amount;
    amount.line = row.line;
    amount.cells.resize(column + 1);
    const auto quantity = parse_quantity(text, [&](std::string_view digits) {
      amount.cells[column] = digits;
      return rows_.value(amount, column);
    });
    const bool may_convert = quantity && unit_ && (!has_one_unit_ || quantity->unit == unit_);
    if (const auto value = may_convert ? quantity->in(*unit_) : std::nullopt)
      return {Cell::Kind::real, *value};
  }
  if (!is_mark(text, "no mark") && !is_mark(text, "missing mark")) return {};
  if (kind_ != Notation::Kind::marks)
    rows_.source().note(fmt::format("{} was read as a forbidden pair", quote(text)));
  return kForbiddenCell;
}

Cell ValueReader::read_time(const ClockTime& time, const Row& row, std::size_t column) {
  if (are_short_times_minutes_ && !has_met_time_[0])
    rows_.source().note("beside times such as 1:02:00, one such as 58:30 was read as 58.5 minutes");
  has_met_time_.at(time.has_three_parts ? 1 : 0) = true;
  if (has_met_time_[0] && has_met_time_[1] && !has_compared_times_)
    rows_.source().fail(
        rows_.source().place(row.line, column),
        "times of two parts and of three are mixed, so 1:30 could be hours or minutes; write them all alike");
  return {Cell::Kind::real,
          are_short_times_minutes_ && !time.has_three_parts ? time.sixtieths / 60 : time.sixtieths};
}

Cell ValueReader::read_other(const Row& row, std::size_t column, const Cell& plain) {
  const std::string_view text = row.cells[column];
  if (const auto worth = given_worth(rows_.source(), text)) return *worth;
  if (is_x_a_tick_ && (text == "x" || text == "X")) return whole_cell(1);
  if (plain.kind != Cell::Kind::word)
    return !plain.is_number() || has_one_unit_ || (kind_ != Notation::Kind::marks && plain.real == 0)
               ? plain
               : Cell();
  if (const auto time = kind_ == Notation::Kind::times ? clock_time(text) : std::nullopt)
    return read_time(*time, row, column);
  if (const auto found = known_.find(text); found != known_.end()) return found->second;
  constexpr std::size_t kMostKnown = 10'000;
  const Cell cell = meaning_of(row, column);
  if (cell.is_data() && known_.size() < kMostKnown) known_.emplace(text, cell);
  return cell;
}

Cell ValueReader::data_cell(std::size_t column) {
  Cell cell = rows_.value(column);
  if (cell.kind == Cell::Kind::word || !takes_numbers_as_written_)
    cell = read_other(rows_.row(), column, cell);
  if (!cell.is_data() || (rows_.holds_chances() && !is_chance(cell)))
    rows_.fail(column, why_no_value(rows_.text(column), cell));
  return cell;
}

}  // namespace allotter::app
