#include "io/table/quantity.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "core/base/text.hpp"
#include "io/table/dates.hpp"
#include "io/table/words.hpp"

namespace allotter::io {
namespace {

using Dimension = Unit::Dimension;

constexpr auto kUnits = std::to_array<Unit>({kSeconds,
                                             kMinutes,
                                             kHours,
                                             {"days", Dimension::time, kSecondsADay},
                                             {"working days", Dimension::time, kSecondsADay},
                                             {"calendar days", Dimension::time, kSecondsADay},
                                             {"weeks", Dimension::time, 7 * kSecondsADay},
                                             {"months", Dimension::time, 365.25 / 12 * kSecondsADay},
                                             {"years", Dimension::time, 365.25 * kSecondsADay},
                                             kMetres,
                                             {"kilometres", Dimension::length, 1000},
                                             {"miles", Dimension::length, 1609.344},
                                             {"points", Dimension::score, 1}});

/// The length of the number at the front, with any exponent.
std::size_t amount_length(std::string_view text) {
  const std::size_t end = std::min(text.find_first_not_of("0123456789.,"), text.size());
  if (end == 0 || !text.substr(end).starts_with('e')) return end;
  const std::size_t past = std::min(text.find_first_not_of("+-0123456789", end + 1), text.size());
  return past > end + 1 ? past : end;
}

}  // namespace

std::optional<double> Quantity::in(const Unit& other) const {
  const Unit& own = unit == kMetres && other.dimension == Unit::Dimension::time ? kMinutes : unit;
  if (own.dimension != other.dimension) return std::nullopt;
  return own == other ? amount : amount * own.size / other.size;
}

std::optional<Unit> unit_called(std::string_view word) {
  constexpr std::size_t kLongestUnit = 24;
  if (word.size() > kLongestUnit) return std::nullopt;
  const Title title(word);
  const auto found = std::ranges::find_if(
      kUnits, [&](const Unit& unit) { return title.means("in " + std::string(unit.name)); });
  return found == kUnits.end() ? std::nullopt : std::optional(*found);
}

std::optional<Unit> unit_in_title(std::string_view title) {
  const std::string_view bracketed = in_brackets(title);
  if (const auto unit = unit_called(bracketed.substr(bracketed.starts_with("in ") ? 3 : 0))) return unit;
  // What follows "per" or a slash is what the quantity is counted over.
  std::vector<std::string> words = Title(title.substr(0, title.find('/'))).words();
  words.erase(std::ranges::find(words, "per"), words.end());
  if (words.size() > 1) {
    if (const auto unit = unit_called(words.end()[-2] + words.back())) return unit;
  }
  if (const auto unit = words.empty() ? std::nullopt : unit_called(words.back())) return unit;
  // Further forward, only hours are surely a unit: think of "Min size", "Second choice" and "Day shift".
  const auto is_hours = [](const std::string& word) {
    return word.size() > 2 && unit_called(word) == kHours;
  };
  return std::ranges::any_of(words, is_hours) ? std::optional(kHours) : std::nullopt;
}

Cell parse_in_either_style(std::string_view digits) {
  const std::size_t comma = digits.rfind(',');
  const bool has_decimal_comma = comma != std::string_view::npos && comma + 4 != digits.size();
  return parse_written(digits, has_decimal_comma ? Decimal::comma : Decimal::point, false);
}

std::vector<Quantity> parse_parts(std::string_view text, const AmountParser& parse_amount) {
  std::vector<Quantity> parts;
  for (text = trimmed(text); !text.empty(); text = trimmed(text)) {
    const std::size_t split = amount_length(text);
    const std::size_t next = std::min(text.find_first_of("0123456789", split), text.size());
    const std::string_view word = text.substr(split, next - split);
    if (split == 0 || word.find_first_of("(-") != std::string_view::npos) return {};
    auto unit = unit_called(word);
    const Unit* before = parts.empty() ? nullptr : &parts.back().unit;
    // "1h30" and "1h 30m" end in minutes.
    if (before != nullptr && *before == kHours && (word.empty() || unit == kMetres)) unit = kMinutes;
    if (!unit || (before != nullptr && (unit->dimension != before->dimension || unit->size >= before->size)))
      return {};
    const Cell amount = parse_amount(text.substr(0, split));
    if (!amount.is_number()) return {};
    parts.push_back({amount.real, *unit});
    text.remove_prefix(next);
  }
  return parts;
}

std::optional<Quantity> parse_quantity(std::string_view text, const AmountParser& parse_amount) {
  const std::vector<Quantity> parts = parse_parts(text, parse_amount);
  if (parts.empty()) return std::nullopt;
  Quantity sum{0, parts.back().unit};
  for (const Quantity& part : parts) sum.amount += *part.in(sum.unit);
  return sum;
}

}  // namespace allotter::io
