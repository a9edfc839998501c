#include "app/pairs/sheet/notation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <unordered_set>

#include "io/table/cell_checks.hpp"
#include "io/table/dates.hpp"
#include "io/table/words.hpp"

namespace allotter::app {
namespace {

constexpr Cell kForbiddenCell{Cell::Kind::forbidden, kInfinity};
constexpr Cell kAllowedCell{Cell::Kind::integer, 1, 1};

struct RankWords {
  std::optional<Index> rank;
  bool is_ordinal = false;
  bool names_choice = false;
  bool has_other_words = false;
};

RankWords rank_words(std::string_view text) {
  static constexpr auto kOrdinals = std::to_array<std::string_view>(
      {"first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth"});
  RankWords found;
  const Title title(text);
  for (const std::string& word : title.words()) {
    const std::size_t first = std::min(word.find_first_of("0123456789"), word.size());
    const std::size_t end = std::min(word.find_first_not_of("0123456789", first), word.size());
    const std::string letters = word.substr(word.starts_with("제") && first == 3 ? first : 0,
                                            word.starts_with("제") && first == 3 ? 0 : first) +
                                word.substr(end);
    const auto ordinal = std::ranges::find(kOrdinals, word);
    const bool has_suffix =
        end > first && (letters == "st" || letters == "nd" || letters == "rd" || letters == "th");
    const bool is_choice = means(letters, "choice");
    if (end - first > 3 || (found.rank && (end > first || ordinal != kOrdinals.end()))) return {};
    if (end > first) found.rank = std::stoi(word.substr(first, end - first));
    if (ordinal != kOrdinals.end()) found.rank = static_cast<Index>(ordinal - kOrdinals.begin()) + 1;
    found.is_ordinal |= has_suffix || ordinal != kOrdinals.end();
    found.names_choice |= is_choice;
    found.has_other_words |= !letters.empty() && !has_suffix && !is_choice && ordinal == kOrdinals.end();
  }
  return found;
}

std::optional<Index> rank_in_cell(std::string_view text) {
  const RankWords found = rank_words(text);
  return (found.is_ordinal || found.names_choice) && !found.has_other_words ? found.rank : std::nullopt;
}

/// "1:30" is 90, whether it is hours and minutes or minutes and seconds.
std::optional<double> sixtieths_in(std::string_view text) {
  const std::size_t colon = text.find(':');
  if (colon == std::string_view::npos || text.find_first_not_of("0123456789:.") != std::string_view::npos)
    return std::nullopt;
  const std::string_view rest = text.substr(colon + 1);
  const std::size_t next = rest.find(':');
  const Cell large = parse_cell(text.substr(0, colon));
  const Cell small = parse_cell(rest.substr(0, next));
  const Cell least = parse_cell(next == std::string_view::npos ? "0" : rest.substr(next + 1));
  if (large.kind != Cell::Kind::integer || !small.is_number() || !least.is_number() ||
      rest.find_first_of(":.") < 2 || rest.size() < 2 || small.real >= 60 || least.real >= 60)
    return std::nullopt;
  return 60 * large.real + small.real + least.real / 60;
}

bool is_yes_or_no(std::string_view text) { return is_mark(text, "yes mark") || is_mark(text, "no mark"); }

}  // namespace

std::optional<Index> rank_in_title(std::string_view title) {
  // A form's grid puts the question first, and the row's own title in brackets.
  const std::size_t open = title.find_last_of("[(");
  for (const std::string_view part : {title, open == std::string_view::npos ? "" : title.substr(open + 1)}) {
    if (const RankWords found = rank_words(part); found.rank > 0 && found.names_choice) return found.rank;
  }
  return std::nullopt;
}

bool may_be_value(std::string_view cell) {
  const Cell::Kind kind = Rows::kind_of(cell);
  return kind != Cell::Kind::word || is_yes_or_no(cell) || is_mark(cell, "missing mark") ||
         sixtieths_in(cell) || rank_in_cell(cell);
}

Contents::Contents(std::span<const Row* const> body, std::size_t column) {
  std::unordered_set<std::string_view> seen;
  std::int64_t last = 0;
  is_sequence = body.size() > 1;
  for (const Row* row : body) {
    const std::string_view cell = column < row->cells.size() ? row->cells[column] : "";
    const Cell plain = parse_cell(cell);
    const bool is_whole =
        plain.is_number() && plain.real == std::floor(plain.real) && std::abs(plain.real) < 1e15;
    // Rows of totals have no number.
    if (cell.empty() && filled > 2) continue;
    is_sequence = is_sequence && is_whole &&
                  (row == body[0] ? plain.real == 0 || plain.real == 1
                                  : static_cast<std::int64_t>(plain.real) == last + 1);
    last = is_whole ? static_cast<std::int64_t>(plain.real) : 0;
    if (cell.empty()) continue;
    ++filled;
    is_distinct = seen.insert(cell).second && is_distinct;
    const Cell kind{Rows::kind_of(cell)};
    const auto add = [](std::size_t& count, bool is_so) { return count += is_so ? 1 : 0, is_so; };
    add(wholes, is_whole);
    add(crosses, cell == "x" || cell == "X");
    add(with_unit, kind.is_number() && (cell.find_first_of("%$\\\xe2\xa3\xa5") != std::string_view::npos) &&
                       !cell.starts_with("\u2212"));
    if (add(numbers, kind.is_number() || (kind.kind == Cell::Kind::word && rank_in_cell(cell))) ||
        !add(words, kind.kind == Cell::Kind::word))
      continue;
    add(ticks, is_mark(cell, "yes mark"));
    if (add(times, sixtieths_in(cell).has_value()) || add(marks, is_yes_or_no(cell)) ||
        add(dates, parse_time(cell).has_value()))
      continue;
    add(texts, std::string_view("0123456789#?=-+$(.").find(cell[0]) == std::string_view::npos &&
                   !is_mark(cell, "missing mark") && lower_case(cell) != "tbd");
  }
}

ValueReader::ValueReader(const Rows& rows, Notation notation)
    : rows_(rows),
      notation_(notation),
      is_x_a_tick_(notation == Notation::marks && rows.source().understanding().keep.has("x")) {
  if (notation == Notation::marks)
    rows.source().note(
        "the cells say only yes or no, so a pair with a yes has the value 1, and any other is forbidden");
  if (notation == Notation::times)
    rows.source().note("a time such as 1:30 was read as 90, so for hours and minutes the values are minutes");
}

Cell ValueReader::meaning_of(std::string_view text) const {
  if (notation_ == Notation::marks && is_mark(text, "yes mark")) return kAllowedCell;
  if (const auto rank = notation_ == Notation::numbers ? rank_in_cell(text) : std::nullopt)
    return {Cell::Kind::integer, 1.0 * *rank, *rank};
  if (!is_mark(text, "no mark") && !is_mark(text, "missing mark")) return {};
  if (notation_ != Notation::marks)
    rows_.source().note(fmt::format("{} was read as a forbidden pair", quote(text)));
  return kForbiddenCell;
}

Cell ValueReader::read_other(std::string_view text, const Cell& plain) {
  if (is_x_a_tick_ && (text == "x" || text == "X")) return kAllowedCell;
  if (plain.kind != Cell::Kind::word)
    return plain.is_number() && !(notation_ == Notation::times && plain.real == 0) ? Cell() : plain;
  if (const auto time = notation_ == Notation::times ? sixtieths_in(text) : std::nullopt)
    return {Cell::Kind::real, *time};
  if (const auto found = known_.find(text); found != known_.end()) return found->second;
  const Cell cell = meaning_of(text);
  if (cell.is_data()) known_.emplace(text, cell);
  return cell;
}

bool ValueReader::has_met_ranks() const {
  return notation_ == Notation::numbers &&
         std::ranges::any_of(known_, [](const auto& word) { return word.second.is_number(); });
}

Cell ValueReader::data_cell(std::size_t column) {
  Cell cell = rows_.value(column);
  if (cell.kind == Cell::Kind::word || notation_ != Notation::numbers)
    cell = read_other(rows_.text(column), cell);
  if (!cell.is_data() || (rows_.holds_chances() && !is_chance(cell)))
    rows_.fail(column, why_not_data(rows_.text(column), cell));
  return cell;
}

}  // namespace allotter::app
