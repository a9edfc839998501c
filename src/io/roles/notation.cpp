#include "io/roles/notation.hpp"

#include <algorithm>
#include <string>
#include <utility>

#include "core/base/text.hpp"
#include "io/table/dates.hpp"
#include "io/table/quantity.hpp"
#include "io/table/rows.hpp"
#include "io/table/words.hpp"

namespace allotter::io {
namespace {

constexpr std::string_view kDigits = "0123456789";
constexpr std::size_t kLongestRank = 3;

struct RankWords {
  std::optional<Index> rank;
  bool is_ordinal = false;
  bool names_choice = false;
  bool has_other_words = false;
};

std::optional<Index> ordinal_of(const Title& word) {
  constexpr Index kLastOrdinal = 10;
  for (Index rank = 1; rank <= kLastOrdinal; ++rank) {
    if (word.means("rank " + std::to_string(rank))) return rank;
  }
  return std::nullopt;
}

RankWords rank_words(std::string_view text) {
  RankWords found;
  const Title title(text);
  bool follows_top = false;
  for (const std::string& word : title.words()) {
    const std::size_t first = std::min(word.find_first_of(kDigits), word.size());
    const std::size_t end = std::min(word.find_first_not_of(kDigits, first), word.size());
    // Korean puts 제 before an ordinal.
    const Title letters((word.substr(0, first) == "제" ? "" : word.substr(0, first)) + word.substr(end));
    // "Your top 3 choices" is no third choice.
    if (std::exchange(follows_top, letters.means("top")) && end > first) continue;
    const auto ordinal = end > first ? std::nullopt : ordinal_of(letters);
    const bool has_ending = end > first && first == 0 && letters.means("ordinal ending");
    const bool is_choice = letters.means("choice");
    if (end - first > kLongestRank || (found.rank && (end > first || ordinal))) return {};
    if (end > first) found.rank = std::stoi(word.substr(first, end - first));
    if (ordinal) found.rank = ordinal;
    // A bare vowel, as in "1a", is as likely a room or a class.
    found.is_ordinal |= (has_ending && word.size() > end + 1) || ordinal;
    found.names_choice |= is_choice;
    found.has_other_words |= !letters.words().empty() && !has_ending && !is_choice && !ordinal;
  }
  if (!found.rank && found.names_choice && title.words().size() == 2 && means(title.words()[0], "top"))
    found.rank = 1;
  return found;
}

}  // namespace

std::optional<Index> rank_in_title(std::string_view title) {
  // A form's grid puts the question first, and the row's own title in brackets.
  const std::string_view row = in_brackets(title);
  if (title.ends_with(']') && means(row, "quiz")) return std::nullopt;
  const RankWords own = rank_words(row);
  if (own.rank > 0 &&
      (own.names_choice || (own.is_ordinal && !own.has_other_words && Title(title).mentions("choice"))))
    return own.rank;
  const RankWords found = rank_words(title);
  return found.rank > 0 && found.names_choice ? found.rank : std::nullopt;
}

std::optional<Index> rank_in_cell(std::string_view text) {
  constexpr std::size_t kLongestCell = 80;
  if (text.size() > kLongestCell) return std::nullopt;
  const RankWords found = rank_words(text);
  return (found.is_ordinal || found.names_choice) && !found.has_other_words ? found.rank : std::nullopt;
}

std::optional<Index> scale_point(std::string_view text) {
  const std::size_t end = text.find_first_not_of(kDigits);
  if (end == 0 || end > 2) return std::nullopt;
  const std::string_view rest = trimmed(text.substr(end));
  const bool is_label = (rest.starts_with('(') && rest.ends_with(')')) || rest.starts_with("- ") ||
                        rest.starts_with("\u2013") || rest.starts_with('=');
  return is_label && rest.size() > 3 && rest.find_first_of(kDigits) == std::string_view::npos
             ? std::optional(std::stoi(std::string(text.substr(0, end))))
             : std::nullopt;
}

std::optional<ClockTime> clock_time(std::string_view text) {
  const std::size_t colon = text.find(':');
  if (colon == std::string_view::npos || text.find_first_not_of("0123456789:.") != std::string_view::npos)
    return std::nullopt;
  const std::string_view rest = text.substr(colon + 1);
  const std::size_t next = rest.find(':');
  const bool has_three_parts = next != std::string_view::npos;
  const Cell large = parse_cell(colon == 0 ? "0" : text.substr(0, colon));
  const Cell small = parse_cell(rest.substr(0, next));
  const Cell least = parse_cell(has_three_parts ? rest.substr(next + 1) : "0");
  if (large.kind != Cell::Kind::integer || !small.is_number() || !least.is_number() ||
      rest.find_first_of(":.") < 2 || rest.size() < 2 || small.real >= 60 || least.real >= 60)
    return std::nullopt;
  return ClockTime{60 * large.real + small.real + least.real / 60, has_three_parts,
                   !has_three_parts && small.kind == Cell::Kind::real};
}

bool is_time_slot(std::string_view name) {
  constexpr std::size_t kDigitsOfUnixTime = 9;
  std::string rest(name);
  const std::size_t digits = std::erase_if(rest, [](char c) { return c >= '0' && c <= '9'; });
  const bool is_stamp =
      rest.empty() ? digits >= kDigitsOfUnixTime
                   : digits >= 4 && rest.size() > 1 && rest.find_first_not_of("-/:. T") == std::string::npos;
  const Title title(rest);
  return is_stamp || title.mentions("weekday") || title.mentions("time slot") || parse_time(name);
}

bool may_be_value(std::string_view cell) {
  return Rows::kind_of(cell) != Cell::Kind::word || is_mark(cell, "yes mark") || is_mark(cell, "no mark") ||
         is_mark(cell, "missing mark") || clock_time(cell) || rank_in_cell(cell) || scale_point(cell) ||
         parse_quantity(cell);
}

}  // namespace allotter::io
